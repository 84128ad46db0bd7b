// Plugins for the build.
import fs from 'node:fs'
import path from 'node:path'

const PACKAGE = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/

function noticeOf([folder, name]) {
  const file = fs.readdirSync(folder).find(each => /^licen[cs]e/i.test(each))
  if (!file) throw new Error(`${name} is bundled, but has no licence file to go with it.`)
  const text = fs.readFileSync(path.join(folder, file), 'utf8')
  return `/*! ${name}\n\n${text.replaceAll('\r', '').replaceAll('*/', '* /').trim()}\n*/\n`
}

/** Ends each script with the licences of the packages that it holds. It runs after the minifier. */
export const licences = {
  name: 'licences',
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle).filter(({ fileName }) => fileName.endsWith('.js'))) {
      const packages = new Map(chunk.moduleIds.flatMap(id => (PACKAGE.test(id) ? [PACKAGE.exec(id)] : [])))
      if (packages.size > 0) chunk.code += `\n${[...packages].map(noticeOf).join('')}`
    }
  },
}

/** Refuses a script that HTML would not leave as it is inside a script element. */
export const inlinable = {
  name: 'inlinable',
  generateBundle(_, bundle) {
    for (const { fileName, code } of Object.values(bundle)) {
      const found = /<!--|<\/script|\r/i.exec(code)
      if (found) throw new Error(`${fileName} cannot be put in a page, because it holds ${JSON.stringify(found[0])}.`)
    }
  },
}

/** Imports `file?raw` as its text, as Vite does. */
export const rawText = {
  name: 'raw-text',
  load(id) {
    if (!id.endsWith('?raw')) return undefined
    const text = fs.readFileSync(id.slice(0, -'?raw'.length), 'utf8')
    return { code: `export default ${JSON.stringify(text.replaceAll('\r', ''))}`, moduleType: 'js' }
  },
}
