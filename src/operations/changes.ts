import { assertDefined } from '../model/collections.js';
import { badInput } from '../model/errors.js';
import type { Activity, Edge } from '../model/results.js';
import { decodeActivity, readWindow, type LogWindow } from '../store/queries/activity.js';
import { Snapshot } from '../store/cache/snapshot.js';
import { openLog } from './activity.js';
import type { Caller } from '../runtime/caller.js';
import { read } from '../runtime/input/read.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { badCursor, decodeCursor, encodeCursor } from '../runtime/paging.js';

const BATCH = 200;

export async function changes(
  caller: Caller,
  input: unknown = {},
  from?: unknown,
): Promise<AsyncIterableIterator<Edge<Activity>>> {
  const asked = read(caller, 'activity', input);
  const { after } = read(caller, 'resume', from ?? {});
  if (caller.transaction) throw badInput('A subscription cannot run inside a transaction.');
  const own = caller.as(caller.identity);
  own.refresh();
  const [{ sql }, filter] = await openLog(own, asked);
  const now = assertDefined(caller.runtime.store.recordLoader.cache.records.snapshot);
  const start = windowAt(after, now);
  // A cursor that has been pruned is refused now, rather than at the first event.
  if (after != null) await readWindow(sql, filter, start, 0);
  const stop = new AbortController();
  const events = follow(own, asked, start, stop.signal);
  // A generator that is waiting would not hear `return` until the next change.
  const stream: AsyncIterableIterator<Edge<Activity>> = {
    next: () => events.next(),
    return: () => {
      stop.abort();
      return events.return();
    },
    [Symbol.asyncIterator]: () => stream,
  };
  return stream;
}

/** A cursor from which `changes` misses nothing that happens from now on; or `after`, once it is checked. */
export async function changesCursor(caller: Caller, input: unknown, after?: string | null): Promise<string> {
  await openLog(caller, read(caller, 'activity', input));
  const { from, to, afterId } = windowAt(
    after,
    assertDefined(caller.runtime.store.recordLoader.cache.records.snapshot),
  );
  return encodeCursor('window', [from ?? '', to, afterId]);
}

function windowAt(cursor: string | null | undefined, now: Snapshot): LogWindow {
  if (cursor == null) return { from: now.text, to: now.text, afterId: '0' };
  const [id] = decodeCursor('activity', cursor) ?? [];
  if (id !== undefined) return { from: undefined, to: now.text, afterId: id };
  const [from = '', to = '', afterId = ''] = decodeCursor('window', cursor) ?? [];
  if ((from !== '' && !Snapshot.isValid(from)) || !Snapshot.isValid(to) || !/^\d{1,18}$/.test(afterId))
    throw badCursor();
  if (!now.covers(new Snapshot(now.epoch, to)))
    throw badInput('after is a cursor from before the database was restored. Subscribe anew.');
  return { from: from || undefined, to, afterId };
}

/** Reads the log window by window, each ending at a snapshot where the next begins. Rights are judged afresh for each event. */
async function* follow(
  caller: Caller,
  asked: Parsed<'activity'>,
  start: LogWindow,
  signal: AbortSignal,
): AsyncGenerator<Edge<Activity>, void> {
  const { store, changePoller } = caller.runtime;
  const admit = (): ReturnType<typeof openLog> => {
    caller.refresh();
    return openLog(caller, asked);
  };
  let window = start;
  while (!signal.aborted && !changePoller.closed) {
    const [{ sql }, filter] = await admit();
    const latest = assertDefined(store.recordLoader.cache.records.snapshot).text;
    const rows = window.from === window.to ? [] : await readWindow(sql, filter, window, BATCH);
    for (const [index, row] of rows.entries()) {
      if (signal.aborted) return;
      // If the subtrees that are open have changed since the batch was read, the rest of it is read again.
      if (index > 0 && JSON.stringify((await admit())[1]) !== JSON.stringify(filter)) break;
      window = { ...window, afterId: row.key };
      yield {
        node: decodeActivity(row),
        cursor: encodeCursor('window', [window.from ?? '', window.to, row.key]),
      };
    }
    if (rows.length === BATCH || (rows.length > 0 && window.afterId !== rows.at(-1)?.key)) continue;
    if (latest === window.to) await changePoller.past(latest, signal);
    window = { from: window.to, to: store.recordLoader.cache.records.snapshot?.text ?? latest, afterId: '0' };
  }
}
