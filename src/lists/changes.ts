import { assertDefined } from '../model/collections.js';
import { badInput } from '../model/errors.js';
import type { Activity, Edge } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { badCursor, decodeCursor, encodeCursor } from '../runtime/paging.js';
import { Snapshot } from '../store/cache/snapshot.js';
import { decodeActivity, readWindow, type LogWindow } from '../store/queries/activity.js';
import { authorizeLog } from './activity.js';

const BATCH = 200;

/** `changes`: streams the activity log from a cursor, or from now. It resolves once it is listening. */
export async function subscribeToChanges(
  caller: Caller,
  input: Parsed<'changes'>,
  after: string | null | undefined,
): Promise<AsyncIterableIterator<Edge<Activity>>> {
  if (caller.transaction) throw badInput('A subscription cannot run inside a transaction.');
  // The stream outlives the request and refreshes often, so it gets a caller of its own.
  const own = caller.as(caller.identity);
  own.refresh();
  const [{ sql }, filter] = await authorizeLog(own, input);
  const now = assertDefined(caller.runtime.store.recordLoader.cache.records.snapshot);
  const start = parseWindow(after, now);
  // A cursor that has been pruned is refused now, rather than at the first event.
  if (after != null) await readWindow(sql, filter, start, 0);
  const stop = new AbortController();
  const events = streamEvents(own, input, start, stop.signal);
  // A generator that is waiting would not handle `return` until the next change, so the wait is aborted first.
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

/** Returns a cursor from which `changes` misses nothing after `after`, or else nothing from now on. */
export async function createChangesCursor(
  caller: Caller,
  input: Parsed<'changes'>,
  after?: string | null,
): Promise<string> {
  await authorizeLog(caller, input);
  const { from, to, afterId } = parseWindow(
    after,
    assertDefined(caller.runtime.store.recordLoader.cache.records.snapshot),
  );
  return encodeCursor('window', [from ?? '', to, afterId]);
}

function parseWindow(cursor: string | null | undefined, now: Snapshot): LogWindow {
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

/**
 * Reads the log one window at a time. Each window ends at the snapshot where the next begins, so a transaction that
 * commits late is not missed. The caller is authorized afresh for each event.
 */
async function* streamEvents(
  caller: Caller,
  input: Parsed<'changes'>,
  start: LogWindow,
  signal: AbortSignal,
): AsyncGenerator<Edge<Activity>, void> {
  const { store, changePoller } = caller.runtime;
  const authorize = (): ReturnType<typeof authorizeLog> => {
    caller.refresh();
    return authorizeLog(caller, input);
  };
  let window = start;
  while (!signal.aborted && !changePoller.closed) {
    const [{ sql }, filter] = await authorize();
    const latest = assertDefined(store.recordLoader.cache.records.snapshot).text;
    const rows = window.from === window.to ? [] : await readWindow(sql, filter, window, BATCH);
    for (const [index, row] of rows.entries()) {
      if (signal.aborted) return;
      // If the subtrees that the caller may read have changed meanwhile, the rest of the batch is read again.
      if (index > 0 && JSON.stringify((await authorize())[1]) !== JSON.stringify(filter)) break;
      window = { ...window, afterId: row.key };
      yield {
        node: decodeActivity(row),
        cursor: encodeCursor('window', [window.from ?? '', window.to, row.key]),
      };
    }
    if (rows.length === BATCH || (rows.length > 0 && window.afterId !== rows.at(-1)?.key)) continue;
    if (latest === window.to) await changePoller.waitForChange(latest, signal);
    window = { from: window.to, to: store.recordLoader.cache.records.snapshot?.text ?? latest, afterId: '0' };
  }
}
