import { pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';
import { RostraError } from '../model/errors.js';

/** Past this many unwritten bytes, lines are dropped: a stalled collector must not stall the server. */
const MAX_UNWRITTEN_BYTES = 16 * 2 ** 20;

/** This replaces pino's own destination, which keeps the process from exiting while nobody reads the pipe. */
const STANDARD_OUTPUT: DestinationStream = {
  write(line) {
    if (process.stdout.writableLength < MAX_UNWRITTEN_BYTES) process.stdout.write(line);
  },
};

/** Creates a logger that writes a line of JSON for each event, by default to standard output. */
export function openLog(level: string, stream: DestinationStream = STANDARD_OUTPUT): Logger {
  return pino(
    {
      level,
      base: { pid: process.pid },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: (error: unknown) => serializeError(error, 0) },
    },
    stream,
  );
}

/**
 * Picks the members of an error that are safe to log. The others may hold connection settings, a row or
 * claims.
 */
function serializeError(error: unknown, depth: number): object {
  if (!(error instanceof Error)) return { message: typeof error };
  return {
    type: error.name,
    code: (error as { code?: unknown }).code,
    message: error.message,
    stack: depth === 0 && !(error instanceof RostraError) ? error.stack : undefined,
    cause: error.cause !== undefined && depth < 3 ? serializeError(error.cause, depth + 1) : undefined,
  };
}
