// Whether a text that ran is a file of the project, as a server or a runtime may have changed it.
import fs from 'node:fs'
import { sameLines, withoutBom } from '../../syntax/lines.ts'
import { isFile } from '../../syntax/source-map-names.ts'
import type { LocatedMap } from '../../syntax/source-map.ts'

const SOURCE_URL = /\s*\/\/[#@] sourceURL=.*\s*$/

/** Whether `text` is the file, but for its line ends, a name given at the end, and types that Node has blanked. */
export function ranAs(path: string, text: string): boolean {
  if (!isFile(path)) return false
  const [ran, file] = [text, fs.readFileSync(path, 'utf8')].map(each =>
    withoutBom(each).replace(SOURCE_URL, '').trimEnd(),
  )
  return sameLines(ran, file) || (/\.[cm]?ts$/i.test(path) && withoutTypes(ran, file))
}

function withoutTypes(ran: string, file: string): boolean {
  for (let at = 0; at < ran.length; at++) if (ran[at] !== file[at] && !/[\s;()]/.test(ran[at])) return false
  return true
}

export const keepsOffsets = (code: string, file: string): boolean => withoutTypes(code.replace(SOURCE_URL, ''), file)

/** Vite's server gives such a map to a file in which it has only rewritten the imports. */
export function mapsToItself({ map: { sourcesContent } }: LocatedMap, code: string): boolean {
  return (
    sourcesContent?.length === 1 && code.slice(0, code.lastIndexOf('//#')).trimEnd() === sourcesContent[0]?.trimEnd()
  )
}

export function differsInImports(code: string, file: string): boolean {
  let at = 0
  const rest = file.replace(/\b(?:import|export)\b[^'"`;()]*\bfrom\s*['"].*|(?:\bimport\b|\bnew URL\b).*/g, '\n')
  return rest.split('\n').every(line => (at = code.indexOf(line.trim(), at)) >= 0)
}

/** Whether most of the words of a text are in a file. */
export function resembles(path: string, text: string): boolean {
  const [inFile, inText] = [fs.readFileSync(path, 'utf8'), text].map(each => new Set(each.match(/[\w$]+/g)))
  return [...inText].filter(word => inFile.has(word)).length >= Math.max(inFile.size, inText.size) * 0.6
}
