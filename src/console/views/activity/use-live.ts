import { useEffect, useState } from 'preact/hooks';
import { requestOf } from '../../graphql/call.js';
import { Refusal } from '../../graphql/client.js';
import { listen } from '../../graphql/live.js';
import * as queries from '../../graphql/queries.js';
import { useSession } from '../../state/context.js';

/** A bulk write sends thousands of events, and costs one reading of the page in this many milliseconds. */
const CALM = 250;

export interface Liveness {
  readonly connected: boolean;
  readonly error?: Error | undefined;
}

/** Calls `onChange` when the log gains a line that matches. A null filter pauses it. */
export function useLive(filter: { within: string } | null, onChange: () => void): Liveness {
  const { api } = useSession();
  const [state, setState] = useState<Liveness>({ connected: false });
  useEffect(() => {
    setState({ connected: false });
    if (filter === null) return;
    const stop = new AbortController();
    let timer: number | undefined;
    const changed = (): void => {
      timer ??= setTimeout(() => {
        timer = undefined;
        if (!stop.signal.aborted) onChange();
      }, CALM);
    };
    const onEnd = (error?: Error): void =>
      void (stop.signal.aborted || setState({ connected: false, error }));
    // Starting from the newest line, and reading again once connected, leaves no gap in which one could be missed.
    api.ask(queries.activity({ within: filter.within }, { first: 1 }), stop.signal).then(({ pageInfo }) => {
      const request = requestOf(queries.changes(filter, pageInfo.endCursor));
      const onConnection = (connected: boolean): void => {
        setState({ connected });
        if (connected) changed();
      };
      listen(
        api,
        request,
        { onReply: ({ errors }) => (errors ? onEnd(Refusal.of(errors)) : changed()), onConnection, onEnd },
        stop.signal,
      );
    }, onEnd);
    return () => stop.abort();
  }, [api, JSON.stringify(filter)]);
  return state;
}
