import { RostraError } from '../../model/errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'it refused the connection. Check that PostgreSQL is running, and the host and port',
  ENOTFOUND: 'its host name is unknown',
  EAI_AGAIN: 'its host name could not be looked up',
  ENOENT: 'a file or socket that the URL names is missing. Check host, sslrootcert, sslcert and sslkey',
  ENOSPC: 'its disk is full',
  '28000': 'it does not admit this user from this host. Check the user, pg_hba.conf and sslmode',
  '28P01': 'it refused the password',
  '3D000': 'the database in the URL does not exist. Create it first',
  '25006': 'it is read-only',
  '25P02': 'an earlier statement of this transaction failed',
  '42501': 'this user lacks a privilege. Migrating needs CREATE on the database, or ownership of the schema',
  '3F000': "Rostra's schema is missing from it",
  '42P01': "one of Rostra's tables is missing from it",
  '53100': 'its disk is full',
  '53200': 'it is out of memory',
  '53300': 'it has no free connections',
  '55P03': 'another write held a lock for too long',
  '57014': 'a statement was cancelled',
  '57P01': 'it is shutting down',
  '57P03': 'it is starting or shutting down',
};

function getErrorCode(error: unknown): string | undefined {
  const code: unknown = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function unavailable(cause: string, error?: unknown): RostraError {
  return new RostraError('UNAVAILABLE', `The database is unavailable: ${cause}.`, { cause: error });
}

/** Turns a driver's error into one that names the cause and shows no SQL, host or credential. */
export function fromDriver(error: unknown): RostraError {
  if (error instanceof RostraError) return error;
  const code = getErrorCode(error) ?? '';
  if (code === '54000')
    return new RostraError('LIMIT_EXCEEDED', 'A value is too large to store.', { cause: error });
  if (code === '23505') {
    return new RostraError('CONFLICT', 'Another write took that name or ref at the same time.', {
      cause: error,
    });
  }
  const message = error instanceof Error ? error.message : '';
  const cause =
    CAUSES[code] ??
    (/ssl|tls|certificate/i.test(message + code)
      ? 'no TLS connection could be made. Check sslmode and sslrootcert in the URL'
      : /time(d )?out/i.test(message)
        ? 'no connection could be had in time'
        : /^[\dA-Z]{5}$/.test(code) && code !== 'EPIPE'
          ? `it failed with SQLSTATE ${code}`
          : 'the connection to it failed');
  return unavailable(cause, error);
}

/**
 * Whether a transaction lost a race: a deadlock, a serialization failure, or a key that another inserted or
 * deleted.
 */
export function lostRace(error: unknown): boolean {
  return (
    error instanceof RostraError &&
    ['40001', '40P01', '23505', '23503'].includes(getErrorCode(error.cause) ?? '')
  );
}
