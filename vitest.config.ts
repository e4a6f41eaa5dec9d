import { availableParallelism } from 'node:os';
import { defineConfig, type ViteUserConfig } from 'vitest/config';

/** Slow end-to-end tests: those that start processes or gateways, run the compiler, or make a database folder. */
const END_TO_END = ['test/**/*.e2e.test.ts'];

/** A file that calls `vi.mock` must be listed here, since it cannot share its modules with other files. */
const MOCKING = ['test/cli/roles.test.ts', 'test/client/directives.test.ts'];

/** These have configurations of their own. */
const OTHER_SUITES = ['test/faults/**', 'test/console/browser/**'];

export const sharedOptions = {
  // graphql ships as both CommonJS and ESM; its classes must come from one of them.
  alias: [
    { find: /^graphql$/, replacement: 'graphql/index.js' },
    // The examples import the package by its name, as a user does.
    { find: 'rostra/mikro-orm', replacement: `${import.meta.dirname}/src/integrations/mikro-orm/index.ts` },
    { find: /^rostra(\/[\w-]+)?$/, replacement: `${import.meta.dirname}/src$1/index.ts` },
  ],
  setupFiles: ['test/support/setup.ts'],
  execArgv: [
    // Optimizing the embedded database's WebAssembly takes more time than it saves in a run of this length.
    '--liftoff-only',
    // The tests make many short-lived objects, and a larger young generation is collected less often.
    '--min-semi-space-size=32',
    '--max-semi-space-size=64',
  ],
  testTimeout: 60_000,
  hookTimeout: 120_000,
} satisfies ViteUserConfig['test'];

export default defineConfig(({ mode }) => ({
  test: {
    globalSetup: ['test/support/global-setup.ts'],
    // The default leaves one core free, which on two is half the machine.
    maxWorkers: Math.min(availableParallelism(), 4),
    projects: [
      {
        // A project does not inherit the mode, which tells the property tests that this is `npm run test:long`.
        mode,
        test: {
          ...sharedOptions,
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: [...END_TO_END, ...MOCKING, ...OTHER_SUITES],
          // A worker imports the source and starts its database once, and then runs one file after another.
          isolate: false,
        },
      },
      { test: { ...sharedOptions, name: 'isolated', include: MOCKING } },
      { test: { ...sharedOptions, name: 'e2e', include: END_TO_END } },
    ],
  },
}));
