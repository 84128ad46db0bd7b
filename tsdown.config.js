import { defineConfig } from 'tsdown'

// Each build stands alone, so that a test worker loads one small file.
const shared = { platform: 'node', target: 'node20.19', fixedExtension: false, hash: false }

export default defineConfig([
  { ...shared, entry: { index: 'src/index.ts' }, dts: true },
  { ...shared, entry: { browser: 'src/browser/index.ts' }, dts: true },
  {
    ...shared,
    entry: { provider: 'src/provider/index.ts', cli: 'src/cli/index.ts' },
    dts: true,
    outputOptions: { chunkFileNames: 'chunks/[name].js' },
  },
])
