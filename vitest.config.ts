import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/faults/**', 'test/console/browser/**', '**/node_modules/**'],
    // graphql ships as both CommonJS and ESM; its classes must come from one of them.
    alias: [
      { find: /^graphql$/, replacement: 'graphql/index.js' },
      // The examples import the package by its name, as a user does.
      { find: 'rostra/mikro-orm', replacement: `${import.meta.dirname}/src/integrations/mikro-orm/index.ts` },
      { find: /^rostra(\/[\w-]+)?$/, replacement: `${import.meta.dirname}/src$1/index.ts` },
    ],
    globalSetup: ['test/support/global-setup.ts'],
    // The default leaves one core free, which on two is half the machine.
    maxWorkers: Math.min(availableParallelism(), 4),
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
