import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

/** `npm run test:console`: the tests that need Chromium. */
export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    ...base.test,
    include: ['test/console/browser/*.test.ts'],
    exclude: [],
    globalSetup: ['test/support/global-setup.ts', 'test/console/support/build.ts'],
    fileParallelism: false,
    testTimeout: 180_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
