import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    coverage: {
      // This example uses the checkout's build. With truecov installed, write `provider: 'v8'` instead.
      provider: 'custom',
      customProviderModule: '../../dist/index.js',
      include: ['src/**'],
      reporter: ['text', 'html', 'explorer'],
      exact: true,
      attribution: true,
      thresholds: { lines: 60 },
    },
  },
})
