import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { access, lstat, open, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { RostraError, badInput } from '../model/errors.js';
import { MAX_BYTES, tooLarge } from './limits.js';

const STALE_LOCK_MS = 10_000;

const ERRNO_MESSAGES: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENOENT: 'its folder, or the target of its link, does not exist',
  ENOTDIR: 'a part of its path is not a folder',
};

function errnoCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

function toFileError(error: unknown, action: string, name: string): unknown {
  if (error instanceof RostraError) return error;
  const cause = ERRNO_MESSAGES[errnoCode(error) ?? ''] ?? (error as Error).message;
  return new RostraError('UNAVAILABLE', `Cannot ${action} ${name}: ${cause}.`, { cause: error });
}

function nullIfMissing(error: unknown): null {
  if (errnoCode(error) === 'ENOENT') return null;
  throw error;
}

/** Returns the file's bytes, or null if there is no such file. Error messages call the file `name`. */
export async function readBytes(path: string, name: string): Promise<Buffer | null> {
  try {
    const stats = await stat(path).catch(nullIfMissing);
    if (!stats) return null;
    if (!stats.isFile()) throw badInput(`${name} is not a regular file.`);
    if (stats.size > MAX_BYTES) throw tooLarge(name);
    return await readFile(path);
  } catch (error) {
    throw toFileError(error, 'read', name);
  }
}

/**
 * Replaces the file atomically, and throws `CONFLICT` unless it still holds `expected` (null means no file).
 * If `path` is a symbolic link, the link's target is replaced.
 */
export async function replaceBytes(
  path: string,
  name: string,
  expected: Buffer | null,
  bytes: Buffer,
): Promise<void> {
  if (bytes.length > MAX_BYTES) throw tooLarge(name);
  try {
    const target = (await lstat(path).catch(nullIfMissing)) ? await realpath(path) : path;
    const siblingPath = (suffix: string) =>
      join(dirname(target), `.${basename(target).slice(0, 60)}.${suffix}`);
    const temporary = siblingPath(`${randomUUID()}.tmp`);
    try {
      await writeWithSamePermissions(target, temporary, bytes);
      await withLockFile(siblingPath('lock'), async () => {
        const found = await readBytes(target, name);
        if (found && expected ? !found.equals(expected) : found !== expected) {
          const message = `${name} has changed since it was read, so nothing was saved. Make the edit again.`;
          throw new RostraError('CONFLICT', message);
        }
        await rename(temporary, target);
      });
    } finally {
      await rm(temporary, { force: true });
    }
  } catch (error) {
    throw toFileError(error, 'save', name);
  }
}

async function writeWithSamePermissions(original: string, path: string, bytes: Buffer): Promise<void> {
  const stats = await stat(original).catch(nullIfMissing);
  // A rename needs write permission only on the folder, so it would replace a read-only file.
  if (stats) await access(original, constants.W_OK);
  const handle = await open(path, 'wx', stats ? 0o600 : 0o666);
  try {
    await handle.writeFile(bytes);
    if (stats) {
      // Only root may change a file's owner. Other users can still keep its group, if they belong to it.
      await handle
        .chown(stats.uid, stats.gid)
        .catch(() => handle.chown(-1, stats.gid))
        .catch(() => undefined);
      await handle.chmod(stats.mode & 0o7777);
    }
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/**
 * Runs `work` while holding a lock file. Without the lock, two editors could both find the file unchanged,
 * and the second would overwrite the first one's edit.
 */
async function withLockFile(lock: string, work: () => Promise<void>): Promise<void> {
  for (;;) {
    try {
      await writeFile(lock, '', { flag: 'wx' });
      break;
    } catch (error) {
      if (errnoCode(error) !== 'EEXIST') throw error;
      const held = await lstat(lock).catch(nullIfMissing);
      if (held && Math.abs(Date.now() - held.mtimeMs) > STALE_LOCK_MS) await rm(lock, { force: true });
      else await setTimeout(10);
    }
  }
  try {
    await work();
  } finally {
    await rm(lock, { force: true });
  }
}
