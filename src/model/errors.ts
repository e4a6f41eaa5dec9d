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

export type ErrorCode = (typeof ERROR_CODES)[number];

/** A failed call. Its message is safe to show to the caller; its `cause` is for logs alone. */
export class RostraError extends Error {
  override readonly name: string = 'RostraError';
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

/** Says which item of a bulk call an error is about. Other errors pass unchanged. */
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

/** Joins the first few of many things for a message. */
export function listSome(things: readonly string[], most = 5): string {
  const rest = things.length - most;
  return things.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}
