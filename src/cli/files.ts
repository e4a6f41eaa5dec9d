import { randomUUID } from 'node:crypto';
import { createReadStream, rmSync } from 'node:fs';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { RostraError, badInput } from '../model/errors.js';

/** The file name that stands for standard input or standard output. */
export const STDIO = '-';

export type Write = (data: string | Uint8Array) => Promise<void>;

const ERRNO_MESSAGES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
};

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Turns an error of the file system into a readable `RostraError`. Other errors are returned unchanged. */
function toFileError(error: unknown, action: 'read' | 'write', path: string): unknown {
  const { code = '', syscall } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return error;
  return new RostraError('BAD_USER_INPUT', `Cannot ${action} ${path}: ${ERRNO_MESSAGES[code] ?? code}.`, {
    cause: error,
  });
}

export interface InputFile {
  /** The start of the input: at least 64 KiB, or all of it if it is shorter. */
  readonly head: Buffer;
  /** The whole input, including `head`. */
  readonly bytes: AsyncIterable<Buffer>;
  close(): void;
}

/**
 * Opens a file or standard input. A pipe can be read only once, so the start of the input is buffered, and
 * callers detect the format from that.
 */
export async function openInput(path: string): Promise<InputFile> {
  const stream = path === STDIO ? process.stdin : createReadStream(path);
  const source = (async function* (): AsyncGenerator<Buffer, void> {
    try {
      yield* stream;
    } catch (error) {
      throw toFileError(error, 'read', path);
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

/**
 * Runs `fill` to write a file, or standard output. A file is written under a temporary name and then renamed,
 * so it is either complete or unchanged. Only its owner can read it.
 */
export async function writeOutput<Result>(
  path: string,
  fill: (write: Write) => Promise<Result>,
): Promise<Result> {
  if (path === STDIO) return fill(writeToStdout);
  const stats = await stat(path).catch(() => undefined);
  // The rename would replace a device or a pipe with a regular file.
  if (stats && !stats.isFile()) {
    const cause = stats.isDirectory()
      ? ERRNO_MESSAGES.EISDIR
      : `it is not a regular file. Use "${STDIO}" for a pipe`;
    throw badInput(`Cannot write ${path}: ${cause}.`);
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
    throw toFileError(error, 'write', path);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/** Thrown when the program that reads standard output has exited, as `head` does. */
export class OutputClosed extends Error {
  override readonly message: string = 'The output was closed before all of it was written.';
}

async function writeToStdout(data: string | Uint8Array): Promise<void> {
  const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) =>
    process.stdout.write(data, resolve),
  );
  if (error) throw error.code === 'EPIPE' ? new OutputClosed() : error;
}
