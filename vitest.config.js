import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.js'], testTimeout: 120_000 } },
      {
        test: {
          name: 'e2e',
          include: ['test/e2e/**/*.test.js'],
          globalSetup: 'test/support/setup.js',
          testTimeout: 300_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
})
