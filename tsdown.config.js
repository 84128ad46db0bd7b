import { defineConfig } from 'tsdown'
import { inlinable, licences, rawText } from './scripts/bundling.js'

// Each build stands alone, so that a test worker loads one small file.
const shared = { platform: 'node', target: 'node20.19', fixedExtension: false, hash: false }

export default defineConfig([
  { ...shared, entry: { index: 'src/index.ts' }, dts: true },
  { ...shared, entry: { inputs: 'src/node/incremental/index.ts' }, dts: false },
  { ...shared, entry: { browser: 'src/browser/index.ts' }, dts: true },
  // Children of the tests load this with --require, whatever Node they run on.
  { ...shared, entry: { preload: 'src/node/subprocesses/index.ts' }, format: 'cjs', target: 'node16', dts: false },
  {
    ...shared,
    entry: { provider: 'src/provider/index.ts', cli: 'src/cli/index.ts' },
    dts: true,
    outputOptions: { chunkFileNames: 'chunks/[name].js' },
    plugins: [licences],
  },
  {
    entry: { 'explorer-page': 'src/report/explorer/page/main.tsx' },
    tsconfig: 'src/report/explorer/page/tsconfig.json',
    platform: 'browser',
    format: 'iife',
    target: 'es2023',
    minify: true,
    dts: false,
    deps: { alwaysBundle: [/./], onlyBundle: false },
    outputOptions: { entryFileNames: '[name].js' },
    plugins: [rawText, licences, inlinable],
  },
])
