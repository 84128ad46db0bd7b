// The text that a browser without V8 gets for one file, and the text that its counts are read against.
import { type SourceMapInput, TraceMap, traceSegment } from '@jridgewell/trace-mapping'
import { REGISTRY } from '../../browser/counters.ts'
import type { Transformed } from '../../counting/host.ts'
import { addMarkers } from '../../flow/add-markers.ts'
import { instrument, type Instrumented } from '../../flow/instrument.ts'
import type { SourceMap } from '../../syntax/source-map.ts'

/** What a file asks the server for when it runs where no page collects its counters. Its number follows. */
export const OUT_OF_REACH = '/__truecov_out_of_reach__/'

export interface Counted extends Instrumented {
  /** The text with exact mode's markers and no counters. */
  marked: Transformed
}

/** `file` is a number that no other text has. */
export function withCounters(module: Transformed, file: number, hasMarkers: boolean): Counted {
  const marked = hasMarkers ? module : withMarkersAndMap(module)
  const name = `__tc${file}`
  // With the test, a function that is passed through `toString()` still runs elsewhere.
  const { code, size, layout } = instrument(marked.code, counter => `typeof ${name}=="function"&&${name}(${counter})`)
  return { code: code + runtimeOf(name, file, size, code), size, layout, marked }
}

/** Declarations only, which are hoisted: in a cycle of imports, a function can be called before its file has begun. */
function runtimeOf(name: string, file: number, size: number, code: string): string {
  // Generated code sometimes declares a `globalThis` of its own.
  const global = code.includes('globalThis') ? '(0,eval)("this")' : 'globalThis'
  return `
;var ${name}_counts;
function ${name}(counter){(${name}_counts??=${name}_open(${global}))[counter]++}
function ${name}_open(g){
try{if(g.top.__vitest_browser_runner__)return(g.top.${REGISTRY}??=new g.top.Object)[${file}]??=new g.top.Float64Array(${size})}catch{}
try{const url=g.origin+"${OUT_OF_REACH}${file}";
if(g.XMLHttpRequest){const request=new g.XMLHttpRequest;request.open("GET",url,false);request.send()}else g.fetch(url).catch(()=>{})}catch{}
return[]}
`
}

function withMarkersAndMap({ id, code, map }: Transformed): Transformed {
  const marked = addMarkers(code).toString()
  return { id, code: marked, map: map?.mappings ? throughMarkers(code, map) : map }
}

/** Placement does not always need the mappings, and they are large, so they are worked out when they are read. */
function throughMarkers(code: string, map: SourceMap): SourceMap {
  let latest: WeakRef<object> | undefined
  function chained(): object {
    const trace = new TraceMap(map as SourceMapInput)
    const { mappings } = addMarkers(code).generateDecodedMap({ hires: 'boundary' })
    return mappings.map(segments =>
      segments.flatMap(([column, , line, unmarked]) => {
        const found = traceSegment(trace, line!, unmarked!)
        return found ? [found.with(0, column)] : []
      }),
    )
  }
  return {
    ...map,
    get mappings() {
      return latest?.deref() ?? (latest = new WeakRef(chained())).deref()
    },
  }
}
