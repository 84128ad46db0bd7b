// A case is one program with one way through the matrix. Its seed decides both.
import { constructs } from '../../support/constructs.js'
import { generate, seeded } from '../../support/programs.js'
import { COMPILERS } from './compilers.js'
import { edit, MAP_KINDS, PLUGINS } from './plugins.js'
import { runAll } from './runner.js'
import { countsByName, withCounters } from './truth.js'

const WRITTEN = constructs({ using: false })
/** Shares no factor with their number, so that any range of seeds is a fair sample of them. */
const SPREAD = 101
const REAL_COMPILERS = Object.keys(COMPILERS).filter(name => name !== 'none')

/** `fixed` holds the choices that are not left to the seed. */
export function caseOf(seed, { mode, written, ...fixed }) {
  const random = seeded(~seed)
  const pick = options => options[Math.floor(random() * options.length)]
  const draw = (name, options) => [fixed[name], pick(options)].find(value => value !== undefined)
  const compiler = draw('compiler', REAL_COMPILERS)
  const target = draw('target', COMPILERS[compiler].targets)
  const minify = draw('minify', [false, false, true]) && compiler !== 'none'
  const plugin = draw('plugin', ['none', 'none', ...PLUGINS])
  const map = draw('map', MAP_KINDS)
  // The truth about code that is removed or moved is only known in the source.
  const isPluginLast = pick([false, true]) && plugin === 'insert'
  const variant = { compiler, target, minify, plugin, map: plugin === 'none' ? 'full' : map, isPluginLast }
  const text = written
    ? WRITTEN[(seed * SPREAD) % WRITTEN.length].text
    : `'use strict';\n${generate(seed, { limits: mode !== 'default' })};\n`
  return { seed, text, variant }
}

export function describeVariant({ compiler, target, minify, plugin, map, isPluginLast }) {
  const edited = plugin === 'none' ? '' : `, ${plugin} ${isPluginLast ? 'after' : 'before'} it with map ${map}`
  return `${compiler} ${target}${minify ? ' minified' : ''}${edited}`
}

async function compile({ seed, text, variant }) {
  const stages = []
  const latest = () => stages.at(-1)?.code ?? text
  function runPlugin() {
    const { stage, removed } = edit(latest(), variant, seeded(seed))
    stages.push(stage)
    return removed
  }
  const removed = variant.plugin === 'none' || variant.isPluginLast ? [] : runPlugin()
  for (const { code, map } of await COMPILERS[variant.compiler].compile(latest(), variant)) stages.push({ code, map })
  if (variant.isPluginLast) runPlugin()
  return { stages, removed }
}

/** Adds all that does not depend on truecov: the stages, and the true log and counts. Or else why it is set aside. */
export async function prepare(cases) {
  const prepared = []
  for (const each of cases) {
    try {
      prepared.push({ ...each, ...(await compile(each)) })
    } catch (error) {
      prepared.push({
        ...each,
        setAside: `refused: ${
          String(error.message ?? error)
            .trim()
            .split('\n')[0]
        }`,
      })
    }
  }
  const compiled = prepared.filter(({ setAside }) => !setAside)
  const runs = await runAll(
    compiled.flatMap(({ text, removed, stages }) => [withCounters(text, removed), stages.at(-1)?.code ?? text]),
  )
  for (const [index, each] of compiled.entries()) {
    const [{ log, counters }, asCompiled] = runs.slice(index * 2)
    if (!counters) each.setAside = `it has no true counts: ${log}`
    else if (asCompiled.log === log) Object.assign(each, { log, truth: countsByName(counters) })
    else each.setAside = 'miscompiled: it behaves otherwise than its source'
  }
  return prepared
}

/** A fault of a compiler may not show in the log. It shows when the counters go through that compiler too. */
export async function recount(cases) {
  const codes = []
  for (const { text, removed, variant } of cases) {
    const code = withCounters(text, removed)
    codes.push((await COMPILERS[variant.compiler].compile(code, variant)).at(-1)?.code ?? code)
  }
  for (const [index, { counters }] of (await runAll(codes)).entries()) {
    const each = cases[index]
    each.isRecounted = true
    if (counters && Object.entries(countsByName(counters)).some(([name, count]) => each.truth[name] !== count))
      each.setAside = 'miscompiled: it changes the counters of the source'
  }
}
