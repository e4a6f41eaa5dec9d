import { badInput } from '../model/errors.js';
import { requireWithin } from '../model/limits.js';
import { compareText } from '../model/refs.js';
import type { Connection } from '../model/results.js';
import type { PageRequest, PageRows } from '../store/queries/page.js';
import type { Caller } from './caller.js';
import { parseInput } from './input/schemas.js';

/** How many parts the sort key of each kind of list has. */
const KEY_LENGTHS = { ref: 1, name: 1, entry: 3, grant: 3, key: 1, activity: 1, window: 3 } as const;

export type ListKind = keyof typeof KEY_LENGTHS;

/** A validated page, with the kind of list that its cursors belong to. */
export interface ParsedPage extends PageRequest {
  readonly kind: ListKind;
}

/** A cursor is only a sort key. It gives no right, since each page is authorized and filtered afresh. */
export function encodeCursor(kind: ListKind, key: readonly string[]): string {
  return Buffer.from(`${kind}\t${key.join('\t')}`).toString('base64url');
}

/** Returns the sort key, or undefined if the text is not a cursor of that kind. */
export function decodeCursor(kind: ListKind, cursor: string): string[] | undefined {
  if (cursor.length > 100_000) return undefined;
  const [found, ...key] = Buffer.from(cursor, 'base64url').toString().split('\t');
  const wellFormed = found === kind && key.length === KEY_LENGTHS[kind] && encodeCursor(kind, key) === cursor;
  if (!wellFormed || key.some((part) => part.includes('\0'))) return undefined;
  return kind !== 'activity' || /^\d{1,18}$/.test(key[0] ?? '') ? key : undefined;
}

export function badCursor(): Error {
  return badInput('after is not a cursor of this list.');
}

export function parsePage(caller: Caller, kind: ListKind, page: unknown): ParsedPage {
  const { limits } = caller.runtime;
  const { first, after, count } = parseInput(caller, 'page', page ?? {});
  requireWithin(limits, 'page', first ?? 0, 'The size of the page');
  const key = after == null ? undefined : decodeCursor(kind, after);
  if (after != null && key === undefined) throw badCursor();
  return { kind, first: first ?? Math.min(100, limits.page), after: key, count: count ?? true };
}

/** Builds a page's result. `toNode` returns undefined for a row that was deleted meanwhile, which is left out. */
export function toConnection<Row, Node>(
  page: ParsedPage,
  { rows, total }: PageRows<Row>,
  sortKey: (row: Row) => readonly string[],
  toNode: (row: Row) => Node | undefined,
): Connection<Node> {
  const shown = rows
    .slice(0, page.first)
    .map((row) => ({ node: toNode(row), cursor: encodeCursor(page.kind, sortKey(row)) }));
  const edges = shown.filter((edge): edge is { node: Node; cursor: string } => edge.node !== undefined);
  return {
    nodes: edges.map(({ node }) => node),
    edges,
    pageInfo: {
      hasNextPage: rows.length > page.first,
      hasPreviousPage: page.after !== undefined,
      startCursor: shown[0]?.cursor ?? null,
      endCursor: shown.at(-1)?.cursor ?? null,
    },
    totalCount: page.count ? total : -1,
  };
}

/** Takes a page from a list that is in memory and sorted by its key, as `readPage` does in SQL. */
export function pageInMemory<Row>(
  sorted: readonly Row[],
  { first, after }: PageRequest,
  sortKey: (row: Row) => string,
): PageRows<Row> {
  const [last] = after ?? [];
  const start = last === undefined ? 0 : sorted.findIndex((row) => compareText(sortKey(row), last) > 0);
  return { rows: start < 0 ? [] : sorted.slice(start, start + first + 1), total: sorted.length };
}
