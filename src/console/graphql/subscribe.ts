import { createClient } from 'graphql-ws/client';
import { ApiError, type ApiClient, type GraphQLResponse } from './client.js';

export interface SubscriptionListener {
  onResponse(response: GraphQLResponse): void;
  onConnection(connected: boolean): void;
  /** Called when the subscription has ended for good. */
  onEnd(apiError?: ApiError): void;
}

/** Runs a subscription until the signal aborts. It reconnects whenever the connection drops. */
export function subscribe(
  api: ApiClient,
  request: { query: string; variables: Record<string, unknown> },
  listener: SubscriptionListener,
  signal: AbortSignal,
): void {
  if (signal.aborted) return;
  const client = createClient({
    url: api.url.href.replace(/^http/, 'ws'),
    connectionParams: api.credentials,
    retryAttempts: Infinity,
    shouldRetry: () => !signal.aborted,
    retryWait: (tries) => new Promise((resolve) => setTimeout(resolve, Math.min(500 * 2 ** tries, 10_000))),
    on: {
      connected: () => signal.aborted || listener.onConnection(true),
      closed: () => signal.aborted || listener.onConnection(false),
    },
  });
  const stop = client.subscribe(request, {
    next: (response) => signal.aborted || listener.onResponse(response as GraphQLResponse),
    error: (error) => signal.aborted || listener.onEnd(toApiError(error)),
    complete: () => signal.aborted || listener.onEnd(),
  });
  signal.addEventListener('abort', stop);
}

function toApiError(error: unknown): ApiError {
  if (Array.isArray(error)) return ApiError.from(error);
  return new ApiError(
    (error instanceof CloseEvent && error.reason) || 'The connection closed.',
    'UNAVAILABLE',
  );
}
