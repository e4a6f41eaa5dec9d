export { NEVER_UNDEFINED, OPERATION_NAMES, type Methods } from './methods.generated.js';

/** Says whose rights a session has. */
export interface SessionOptions {
  /** The ref of whoever is signed in, such as `user:ada`. Null makes the session anonymous. */
  readonly subject: string | null;
  /** The ref of the request's tenant. Guards that name no scope use it. It gives no right. */
  readonly tenant?: string | null | undefined;
  /** What conditions see as `subject`, laid over the subject's stored attributes. */
  readonly claims?: object | null | undefined;
  /** Roles held on `global` for this session alone. Only those in the policy's `sessionRoles` count. */
  readonly roles?: readonly string[] | null | undefined;
  /** From this instant on, the session is anonymous. Set it to the token's expiry for a long-lived socket. */
  readonly expiresAt?: Date | null | undefined;
}

/** Data for the conditions of one check. */
export interface CheckOptions {
  /** What conditions see as `resource`, laid over the roleable's stored attributes. */
  readonly resource?: object | null | undefined;
  /** What conditions see as `context`, such as the request's network. */
  readonly context?: object | null | undefined;
}
