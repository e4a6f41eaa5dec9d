import { randomUUID } from 'node:crypto';
import { createReadStream, rmSync } from 'node:fs';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { RostraError } from '../model/errors.js';

/** In place of a file's name: standard input or output. */
export const STANDARD = '-';

export type Write = (data: string | Uint8Array) => Promise<void>;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
};

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Words a failure of the file system. Other errors pass unchanged. */
function fileFailure(error: unknown, action: 'read' | 'write', path: string): unknown {
  const { code = '', syscall } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return error;
  return new RostraError('BAD_USER_INPUT', `Cannot ${action} ${path}: ${CAUSES[code] ?? code}.`, {
    cause: error,
  });
}

export interface Input {
  /** Its first 64 KiB, or all of it. */
  readonly head: Buffer;
  /** All of it, the head included. */
  readonly bytes: AsyncIterable<Buffer>;
  close(): void;
}

/** Opens a file or a pipe, which can be read only once. */
export async function openInput(path: string): Promise<Input> {
  const stream = path === STANDARD ? process.stdin : createReadStream(path);
  const source = (async function* (): AsyncGenerator<Buffer, void> {
    try {
      yield* stream;
    } catch (error) {
      throw fileFailure(error, 'read', path);
    }
  })();
  let head = Buffer.alloc(0);
  while (head.length < 65_536) {
    const { value, done } = await source.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  const bytes = (async function* (): AsyncGenerator<Buffer, void> {
    yield head;
    yield* source;
  })();
  return { head, bytes, close: () => void stream.destroy() };
}

/** Writes beside the file and then renames, so that it is whole or as it was. Only its owner can read it. */
export async function writeOutput<Result>(
  path: string,
  fill: (write: Write) => Promise<Result>,
): Promise<Result> {
  if (path === STANDARD) return fill(writeToStdout);
  const stats = await stat(path).catch(() => undefined);
  // A rename would put a file in place of a device or a pipe.
  if (stats && !stats.isFile()) {
    const cause = stats.isDirectory()
      ? CAUSES.EISDIR
      : `it is not a regular file. Use "${STANDARD}" for a pipe`;
    throw new RostraError('BAD_USER_INPUT', `Cannot write ${path}: ${cause}.`);
  }
  const target = stats ? await realpath(path) : path;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 60)}.${randomUUID()}.tmp`);
  const interrupt = (signal: NodeJS.Signals): void => {
    rmSync(temporary, { force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    const file = await open(temporary, 'wx', 0o600);
    let result: Result;
    try {
      result = await fill((data) => file.writeFile(data));
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
    return result;
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw fileFailure(error, 'write', path);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/** The reader of standard output has gone. */
export class OutputClosed extends Error {
  override readonly message: string = 'The output was closed before all of it was written.';
}

async function writeToStdout(data: string | Uint8Array): Promise<void> {
  const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) =>
    process.stdout.write(data, resolve),
  );
  if (error) throw error.code === 'EPIPE' ? new OutputClosed() : error;
}
