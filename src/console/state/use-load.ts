import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { Call } from '../graphql/call.js';
import { useSession } from './context.js';

export type Execute = <Result>(call: Call<Result>) => Promise<Result>;

export interface LoadState<Data> {
  readonly data: Data | undefined;
  readonly error: Error | undefined;
  readonly busy: boolean;
  reload(): void;
}

/**
 * Runs `load`, and runs it again when `key` changes and after each write. Data that was loaded for one key is
 * never returned for another.
 */
export function useLoad<Data>(key: unknown, load: (execute: Execute) => Promise<Data>): LoadState<Data> {
  const { api, version } = useSession();
  const [tries, setTries] = useState(0);
  const [done, setDone] = useState<{ name: string; round: string; data?: Data; error?: Error }>();
  const name = JSON.stringify(key);
  const round = `${version} ${tries}`;
  useLayoutEffect(() => {
    const stop = new AbortController();
    load((call) => api.execute(call, stop.signal)).then(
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

export function useCall<Result>(call: Call<Result>): LoadState<Result> {
  return useLoad(call, (execute) => execute(call));
}

/** Returns `value` once it has stopped changing for a moment, as when typing pauses. */
export function useDebounced<Value>(value: Value): Value {
  const [debounced, setDebounced] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setDebounced(value), 200);
    return () => clearTimeout(timer);
  }, [value]);
  return debounced;
}
