import { ERROR_CODES, RostraError, type ErrorCode } from '../model/errors.js';
import { isObject } from '../model/json.js';

export function unavailable(what: string, cause?: unknown): RostraError {
  return new RostraError('UNAVAILABLE', `The Rostra server ${what}.`, { cause });
}

export function invalidResponse(cause: string): RostraError {
  return unavailable('sent an answer that cannot be read', new Error(cause));
}

/**
 * Turns any error into `UNAVAILABLE`. When the server refuses the key or the request, it has not checked the
 * subject, so the error must not look like a decision about the subject.
 */
export function toUnavailable(error: unknown): RostraError {
  if (error instanceof RostraError && error.code === 'UNAVAILABLE') return error;
  return unavailable("refused this service's question", error);
}

/** Rebuilds an error that the server sent. A code that is not one of Rostra's becomes `UNAVAILABLE`. */
export function toRostraError(code: unknown, message: unknown, item?: unknown): RostraError {
  if (typeof message !== 'string') return invalidResponse('An error has no message.');
  if (!ERROR_CODES.includes(code as ErrorCode))
    return unavailable('could not run the call', new Error(message));
  return new RostraError(code as ErrorCode, message, typeof item === 'number' ? { item } : {});
}

export function fromGraphQLError(error: unknown): RostraError {
  if (!isObject(error)) return invalidResponse('An error is not an object.');
  const { code, item } = isObject(error.extensions) ? error.extensions : ({} as Record<string, unknown>);
  // graphql-js quotes a bad variable's whole value before the cause. Only the path and the cause are kept.
  const message =
    typeof error.message === 'string'
      ? error.message.replace(
          /^Variable "\$\w+" got invalid value [^]*?(?: at "([^"]*)")?; (?=["A-Z])/,
          (_all, at) => (at ? `${at}: ` : ''),
        )
      : undefined;
  const index = /^inputs\[(\d+)\]/.exec(message ?? '')?.[1];
  return toRostraError(code, message, item ?? (index && Number(index)));
}

/** Returns the data of a GraphQL response, or throws its first error. */
export function readData(response: unknown): Record<string, unknown> {
  if (!isObject(response)) throw invalidResponse('The response is not a JSON object.');
  if (response.errors !== undefined)
    throw fromGraphQLError(Array.isArray(response.errors) && response.errors[0]);
  if (!isObject(response.data)) throw invalidResponse('The response has no data.');
  return response.data;
}
