export const ERROR_CODES = [
  'UNAUTHENTICATED',
  'FORBIDDEN',
  'ACCOUNT_SUSPENDED',
  'BAD_USER_INPUT',
  'NOT_FOUND',
  'CONFLICT',
  'ROLE_NOT_ASSIGNABLE',
  'ESCALATION',
  'LAST_HOLDER',
  'ASSIGNABLE_NO_TENANT',
  'TENANT_MISMATCH',
  'ROLEABLE_NO_TENANT',
  'LIMIT_EXCEEDED',
  'UNAVAILABLE',
] as const;

/** Why a call failed. The manual's page on the API gives the cause of each. */
export type ErrorCode = (typeof ERROR_CODES)[number];

/**
 * The error of a failed call. Its message is safe to show to the caller; its `cause` is for logs alone.
 *
 * @example
 * try {
 *   await session.assignRole({ assignable: 'user:bob', role: 'owner', on: 'tenant:acme' });
 * } catch (error) {
 *   if (error instanceof RostraError && error.code === 'ESCALATION') showMessage(error.message);
 *   else throw error;
 * }
 */
export class RostraError extends Error {
  override readonly name: string = 'RostraError';
  /** Why the call failed. GraphQL clients get the same value as `extensions.code`. */
  readonly code: ErrorCode;
  /** graphql-js copies this onto the response's error. `item` is the index that failed in a bulk call. */
  readonly extensions: { readonly code: ErrorCode; readonly item?: number };

  constructor(code: ErrorCode, message: string, options: { cause?: unknown; item?: number } = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.code = code;
    this.extensions = options.item === undefined ? { code } : { code, item: options.item };
  }
}

export function badInput(message: string): RostraError {
  return new RostraError('BAD_USER_INPUT', message);
}

/** The error for an optional key that is present but undefined, where leaving it out would mean "all". */
export function undefinedKey(key: string): RostraError {
  return badInput(`${key} is undefined. Give it a value, or leave the key out to mean all.`);
}

/** Adds the index of a bulk call's item to a `RostraError`. An outage, or any other error, is returned unchanged. */
export function atItem(error: unknown, item: number | undefined): unknown {
  if (item === undefined || !(error instanceof RostraError) || error.code === 'UNAVAILABLE') return error;
  if (error.extensions.item !== undefined) return error;
  return new RostraError(error.code, `inputs[${item}]: ${error.message}`, { item });
}

/** Shows users' text in a message: quoted, escaped and of bounded length. */
export function quote(value: unknown): string {
  if (typeof value !== 'string')
    return value === null || value === undefined ? String(value) : `a ${typeof value}`;
  return JSON.stringify(value.length > 330 ? `${value.slice(0, 80)}…` : value);
}

/** Joins the first few items of a list for a message, and says how many more there are. */
export function listSome(things: readonly string[], most = 5): string {
  const rest = things.length - most;
  return things.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}
