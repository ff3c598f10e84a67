import { defineConfig } from 'vitest/config';

// Most tests start the real command, and some wait for a real deadline.
const slow = { testTimeout: 90_000, hookTimeout: 120_000, maxConcurrency: 3 };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...slow, name: 'main', include: ['test/**/*.test.ts'], exclude: ['test/{external,browser}/**'] } },
      { test: { ...slow, name: 'external', include: ['test/external/**/*.test.ts'] } },
      {
        test: {
          ...slow,
          name: 'browser',
          include: ['test/browser/**/*.test.ts'],
          expect: { poll: { timeout: 30_000 } },
        },
      },
    ],
  },
});
