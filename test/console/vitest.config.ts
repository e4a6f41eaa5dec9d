import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { sharedOptions } from '../../vitest.config.js';

/** `npm run test:console`: the tests that need Chromium. */
export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    ...sharedOptions,
    include: ['test/console/browser/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts', 'test/console/support/build.ts'],
    fileParallelism: false,
    testTimeout: 180_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
