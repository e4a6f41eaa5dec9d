import { createClient } from 'graphql-ws/client';
import { Refusal, type Api, type Reply } from './client.js';

export interface Listener {
  onReply(reply: Reply): void;
  onConnection(connected: boolean): void;
  /** Nothing follows it. */
  onEnd(refusal?: Refusal): void;
}

/** Runs a subscription, reconnecting when the line drops, until the signal ends it. */
export function listen(
  api: Api,
  request: { query: string; variables: Record<string, unknown> },
  listener: Listener,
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
    next: (reply) => signal.aborted || listener.onReply(reply as Reply),
    error: (error) => signal.aborted || listener.onEnd(refusalOf(error)),
    complete: () => signal.aborted || listener.onEnd(),
  });
  signal.addEventListener('abort', stop);
}

function refusalOf(error: unknown): Refusal {
  if (Array.isArray(error)) return Refusal.of(error);
  return new Refusal(
    (error instanceof CloseEvent && error.reason) || 'The connection closed.',
    'UNAVAILABLE',
  );
}
