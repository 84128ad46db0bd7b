import { defineConfig } from 'vitest/config'

const endToEnd = (name, globalSetup) => ({
  test: { name, include: [`test/${name}/**/*.test.js`], globalSetup, testTimeout: 300_000, hookTimeout: 300_000 },
})

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.js'], testTimeout: 120_000 } },
      endToEnd('e2e', 'test/support/setup.js'),
      endToEnd('matrix', 'test/support/setup-matrix.js'),
    ],
  },
})
