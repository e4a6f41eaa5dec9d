import { useEffect, useState } from 'preact/hooks';
import { buildRequest } from '../../graphql/call.js';
import { ApiError } from '../../graphql/client.js';
import { subscribe } from '../../graphql/subscribe.js';
import * as queries from '../../graphql/queries.js';
import { useSession } from '../../state/context.js';

/** A bulk write sends thousands of events, so the page reloads at most once in this many milliseconds. */
const THROTTLE_MS = 250;

export interface LiveStatus {
  readonly connected: boolean;
  readonly error?: Error | undefined;
}

/**
 * Calls `onChange` when a matching line is added to the activity log. A null filter pauses the subscription.
 */
export function useLive(filter: { within: string } | null, onChange: () => void): LiveStatus {
  const { api } = useSession();
  const [state, setState] = useState<LiveStatus>({ connected: false });
  useEffect(() => {
    setState({ connected: false });
    if (filter === null) return;
    const stop = new AbortController();
    let timer: number | undefined;
    const changed = (): void => {
      timer ??= setTimeout(() => {
        timer = undefined;
        if (!stop.signal.aborted) onChange();
      }, THROTTLE_MS);
    };
    const onEnd = (error?: Error): void =>
      void (stop.signal.aborted || setState({ connected: false, error }));
    // The subscription starts after the newest line, and the page reloads once it is connected, so no line is
    // missed.
    api
      .execute(queries.activity({ within: filter.within }, { first: 1 }), stop.signal)
      .then(({ pageInfo }) => {
        const request = buildRequest(queries.changes(filter, pageInfo.endCursor));
        const onConnection = (connected: boolean): void => {
          setState({ connected });
          if (connected) changed();
        };
        subscribe(
          api,
          request,
          {
            onResponse: ({ errors }) => (errors ? onEnd(ApiError.from(errors)) : changed()),
            onConnection,
            onEnd,
          },
          stop.signal,
        );
      }, onEnd);
    return () => stop.abort();
  }, [api, JSON.stringify(filter)]);
  return state;
}
