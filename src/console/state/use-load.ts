import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { Call } from '../graphql/call.js';
import { useSession } from './context.js';

export type Ask = <Result>(call: Call<Result>) => Promise<Result>;

export interface Load<Data> {
  readonly data: Data | undefined;
  readonly error: Error | undefined;
  readonly busy: boolean;
  reload(): void;
}

/** Loads again when `key` changes and after each write. Data loaded under one key is never shown under another. */
export function useLoad<Data>(key: unknown, load: (ask: Ask) => Promise<Data>): Load<Data> {
  const { api, version } = useSession();
  const [tries, setTries] = useState(0);
  const [done, setDone] = useState<{ name: string; round: string; data?: Data; error?: Error }>();
  const name = JSON.stringify(key);
  const round = `${version} ${tries}`;
  useLayoutEffect(() => {
    const stop = new AbortController();
    load((call) => api.ask(call, stop.signal)).then(
      (data) => stop.signal.aborted || setDone({ name, round, data }),
      (error: Error) => stop.signal.aborted || setDone({ name, round, error }),
    );
    return () => stop.abort();
  }, [api, name, round]);
  const current = done?.name === name ? done : undefined;
  return {
    data: current?.data,
    error: current?.error,
    busy: current?.round !== round,
    reload: () => setTries((count) => count + 1),
  };
}

export function useCall<Result>(call: Call<Result>): Load<Result> {
  return useLoad(call, (ask) => ask(call));
}

/** The value, once typing has paused. */
export function useSettled<Value>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), 200);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
