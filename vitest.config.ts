import { defineConfig } from 'vitest/config';

// Most tests start the real command, and some wait for a real deadline.
const patient = { testTimeout: 90_000, hookTimeout: 120_000, maxConcurrency: 3 };

/** They wait for deadlines, install packages, race processes, or run dozens of commands each. */
const SLOW = [
  'test/{authoring,install}/*.test.ts',
  'test/cli/{database,fix,orphans,shared-database,slips,verbs}.test.ts',
  'test/jobs/{confirm,outage,probabilistic,queue,security}.test.ts',
  'test/json-agents/{convert,policy,resolve}.test.ts',
  'test/plugins/{checkouts,storage}.test.ts',
  'test/policy/plugins.test.ts',
  'test/sandbox/{command-limits,exhaustion}.test.ts',
  'test/scan/{file-rules,inputs,renames,reuse}.test.ts',
  'test/server/{command,live}.test.ts',
  'test/testkit/sandbox.test.ts',
];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...patient,
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{external,browser}/**', ...SLOW],
        },
      },
      { test: { ...patient, name: 'slow', include: SLOW } },
      { test: { ...patient, name: 'external', include: ['test/external/**/*.test.ts'] } },
      {
        test: {
          ...patient,
          name: 'browser',
          include: ['test/browser/**/*.test.ts'],
          expect: { poll: { timeout: 30_000 } },
        },
      },
    ],
  },
});
