import { closeSync, ftruncateSync, mkdirSync, openSync, readFileSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { RostraError } from '../../model/errors.js';

export class FolderLockedError extends RostraError {}

/**
 * Locks a folder for this process, and returns the function that unlocks it. Two processes on one embedded
 * database would silently lose writes. The kernel holds the lock, so it is released as soon as the process
 * ends.
 */
export function lockFolder(folder: string): () => void {
  // This package is pinned to 1.4, because the builds of 1.6 crash Node 20.
  const { tryLock } = createRequire(import.meta.url)('fs-native-extensions') as {
    tryLock(file: number): boolean;
  };
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const path = join(folder, 'lock');
  const file = openSync(path, 'a+');
  if (!tryLock(file)) {
    closeSync(file);
    throw new FolderLockedError(
      'UNAVAILABLE',
      `The database folder ${folder} is locked: ${describeLockOwner(path)} is using it. Stop that process, or reach the data through it.`,
    );
  }
  ftruncateSync(file);
  writeSync(file, String(process.pid));
  return () => closeSync(file);
}

function describeLockOwner(path: string): string {
  try {
    const pid = Number(readFileSync(path, 'utf8'));
    return pid > 0 ? `process ${pid}` : 'another process';
  } catch {
    // Windows does not let a locked file be read.
    return 'another process';
  }
}
