// The compilers of the matrix. Each takes a text and gives one stage, `{ code, map }`, for each tool that it ran.
import { createRequire } from 'node:module'

/** Loads a package of test/hosts/compilers. */
export const load = createRequire(new URL('../../hosts/compilers/package.json', import.meta.url))

const NAME = 'a.js'
const FROM_ES2015 = ['es2015', 'es2017', 'es2019', 'es2021', 'esnext']
const FROM_ES5 = ['es5', ...FROM_ES2015]

/** The oldest browser with all of each edition's syntax. */
const BROWSERS = {
  es5: 'ie 11',
  es2015: 'chrome 51',
  es2017: 'chrome 58',
  es2019: 'chrome 66',
  es2021: 'chrome 85',
  esnext: 'last 1 chrome version',
}

function checked({ code, map, errors }) {
  const error = errors.find(({ severity }) => severity === 'Error')
  if (error) throw new Error(error.message)
  return { code, map }
}

function oxc(text, { target, minify }) {
  const { transformSync, minifySync } = load('rolldown/utils')
  const lowered = checked(transformSync(NAME, text, { target, sourceType: 'script', sourcemap: true, tsconfig: false }))
  if (!minify) return [lowered]
  return [lowered, checked(minifySync(NAME, lowered.code, { compress: { target }, sourcemap: true }))]
}

async function esbuild(text, { target, minify }) {
  return [await load('esbuild').transform(text, { target, minify, sourcemap: true, sourcefile: NAME })]
}

function swc(text, { target, minify }) {
  const jsc = { target, minify: minify ? { compress: true, mangle: true } : undefined }
  const options = { filename: NAME, swcrc: false, isModule: false, sourceMaps: true, minify, jsc }
  return [load('@swc/core').transformSync(text, options)]
}

const babelOptions = {}

function babel(text, { target }) {
  // Babel sets a preset up again for each new object of options.
  babelOptions[target] ??= {
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    sourceType: 'script',
    sourceMaps: true,
    sourceFileName: NAME,
    targets: BROWSERS[target],
    presets: [[load('@babel/preset-env'), { modules: false }]],
  }
  const { code, map } = load('@babel/core').transformSync(text, babelOptions[target])
  return [{ code, map }]
}

function tsc(text, { target }) {
  const compilerOptions = { target, sourceMap: true, inlineSources: true, downlevelIteration: true }
  const output = load('typescript').transpileModule(text, { fileName: 'a.ts', compilerOptions })
  return [{ code: output.outputText.replace(/\/\/# sourceMappingURL=.*$/, ''), map: output.sourceMapText }]
}

/** For the compilers that have no minifier of their own. */
const withTerser = compile => (text, options) => {
  const [lowered] = compile(text, options)
  if (!options.minify) return [lowered]
  return [lowered, load('terser').minify_sync({ [NAME]: lowered.code }, { sourceMap: true })]
}

export const COMPILERS = {
  oxc: { targets: FROM_ES2015, compile: oxc },
  esbuild: { targets: FROM_ES2015, compile: esbuild },
  swc: { targets: FROM_ES5, compile: swc },
  babel: { targets: FROM_ES5, compile: withTerser(babel) },
  tsc: { targets: FROM_ES5, compile: withTerser(tsc) },
  none: { targets: ['esnext'], compile: () => [] },
}

/** The text after the last stage, with one map back to the file, joined as Vite does it. */
export function chain(stages, path, text) {
  const code = stages.at(-1)?.code ?? text
  const mapped = stages.flatMap((stage, index) => {
    if (!stage.map) return []
    const map = typeof stage.map === 'string' ? JSON.parse(stage.map) : stage.map
    // A map's source is what its tool was given, which is not the file if an earlier edit had no map.
    return [{ ...map, sourceRoot: undefined, sources: [path], sourcesContent: [stages[index - 1]?.code ?? text] }]
  })
  if (mapped.length === 0 || stages.some(stage => stage.dropsMap)) return { code, map: null }
  return { code, map: { ...load('@jridgewell/remapping')(mapped.reverse(), () => null) } }
}
