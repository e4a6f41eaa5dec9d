import { onTestFinished } from 'vitest';

const fileCleanups: (() => unknown)[] = [];

/** Runs `cleanup` when the current test ends or, outside a test, when the file does. */
export function cleanUp(cleanup: () => unknown) {
  try {
    onTestFinished(async () => void (await cleanup()));
  } catch {
    cleanUpAfterFile(cleanup);
  }
}

export function cleanUpAfterFile(cleanup: () => unknown) {
  fileCleanups.push(cleanup);
}

/** Runs the file's clean-ups, newest first. One that fails does not stop the others. */
export async function runFileCleanups() {
  const errors: unknown[] = [];
  for (const cleanup of fileCleanups.splice(0).reverse()) {
    try {
      await cleanup();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw new AggregateError(errors, 'Cleaning up after the file failed.');
}
