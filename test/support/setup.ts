// Vitest runs this before each test file. The other modules in this folder are evaluated only once in a worker, so
// a hook at their top level would apply to the worker's first file alone.
import { afterAll, vi } from 'vitest';
import { runFileCleanups } from './clean-up.js';

afterAll(async () => {
  // The next file runs in the same process, and must not inherit this file's stubs.
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  await runFileCleanups();
});
