import { assertDefined } from '../../model/collections.js';
import { RostraError } from '../../model/errors.js';
import type { Activity, ActivityKind } from '../../model/results.js';
import { LONG, Parameters, allOf, type Sql } from '../db/sql.js';
import { createRowDecoder, type RowJson } from '../tables/row-json.js';
import { readPage, type PageRequest, type PageRows } from './page.js';

export interface ActivityJson extends RowJson<'Activity', 'realm' | 'path'> {
  /** The id as text, since a JSON number cannot hold every bigint. */
  key: string;
}

export interface LogFilter {
  /**
   * Keeps only the events in one subtree, given by the uids of its scope and its realm. Undefined means the
   * whole log.
   */
  readonly subtree: { readonly realm: string; readonly scope: string } | undefined;
  /** The uids of scopes whose subtrees are left out. */
  readonly hidden: readonly string[];
  readonly actor?: string | null | undefined;
  readonly target?: string | null | undefined;
  readonly action?: string | null | undefined;
  readonly kind?: ActivityKind | null | undefined;
  readonly since?: Date | null | undefined;
  readonly until?: Date | null | undefined;
}

const decodeRow = createRowDecoder('Activity', ['realm', 'path']);

export function decodeActivity(json: ActivityJson): Activity {
  const { scope, target, before, after, ...event } = decodeRow(json);
  return { id: json.key, ...event, on: scope, target, before, after };
}

function select(filter: LogFilter, parameters: Parameters): string {
  const { subtree, hidden, since, until } = filter;
  const equal = (column: 'actor' | 'target' | 'action' | 'kind'): string | undefined =>
    filter[column] ? `${column} = ${parameters.text(filter[column])}` : undefined;
  return `select id, id::text as key, at, actor, action, kind, scope, target, before, after from rostra.activity where ${allOf(
    [
      subtree && `realm = ${parameters.add(subtree.realm, 'uuid')}`,
      subtree && subtree.scope !== subtree.realm && `${parameters.add(subtree.scope, 'uuid')} = any(path)`,
      hidden.length > 0 && `not path && ${parameters.texts(hidden)}::uuid[]`,
      equal('actor'),
      equal('target'),
      equal('action'),
      equal('kind'),
      since && `at >= ${parameters.time(since.getTime())}`,
      until && `at < ${parameters.time(until.getTime())}`,
    ],
  )}`;
}

export function listActivity(
  sql: Sql,
  filter: LogFilter,
  pageRequest: PageRequest,
): Promise<PageRows<ActivityJson>> {
  const parameters = new Parameters();
  return readPage(
    sql,
    { select: select(filter, parameters), parameters, keys: ['id'], newestFirst: true },
    pageRequest,
  );
}

/**
 * A part of the log: the rows that snapshot `to` shows and snapshot `from` does not, with ids above `afterId`.
 * Ids alone would miss a transaction that commits late.
 */
export interface LogWindow {
  /** It is undefined for a window that begins at the start of the log. */
  readonly from: string | undefined;
  readonly to: string;
  readonly afterId: string;
}

/** Reads a window's rows in order. It refuses the window if rows in it, or after it, may have been pruned. */
export async function readWindow(
  sql: Sql,
  filter: LogFilter,
  window: LogWindow,
  limit: number,
): Promise<ActivityJson[]> {
  const parameters = new Parameters();
  const from = window.from && parameters.add(window.from, 'text::pg_snapshot');
  const to = parameters.add(window.to, 'text::pg_snapshot');
  const afterId = parameters.add(window.afterId, 'text::bigint');
  const prunedWithin = allOf([
    `log_pruned_id > ${afterId}`,
    from && `log_pruned_xid >= pg_snapshot_xmin(${from})`,
  ]);
  const where = allOf([
    from && `xid >= pg_snapshot_xmin(${from}) and not pg_visible_in_snapshot(xid, ${from})`,
    `pg_visible_in_snapshot(xid, ${to})`,
    `id > ${afterId}`,
  ]);
  // With `from`, few rows match: `offset 0` keeps the planner from walking the whole log in id order for them.
  const [row] = await sql.query<{ rows: ActivityJson[] | null; pruned: boolean }>(
    `select (select ${prunedWithin} or log_pruned_xid >= pg_snapshot_xmin(${to}) from rostra.feed) as pruned,
      json_agg(p order by id) as rows from (
      select * from (${select(filter, parameters)} and ${where}${from ? ' offset 0' : ''}) m
      order by id limit ${parameters.add(limit, 'int')}) p`,
    parameters.values,
    LONG,
  );
  const { rows, pruned } = assertDefined(row);
  if (pruned) {
    throw new RostraError(
      'BAD_USER_INPUT',
      "The cursor is older than the activity log's retention, so events after it may be gone. Read the current state, and subscribe anew.",
    );
  }
  return rows ?? [];
}
