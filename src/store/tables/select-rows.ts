import type { EntityProperty } from '@mikro-orm/core';
import { getOrAdd, assertDefined } from '../../model/collections.js';
import { formatArray, type Parameters } from '../db/sql.js';

export type AnyRow = Record<string, unknown>;

/**
 * Returns a `select` that yields these rows, in order. Each column is sent as one array of texts, or as one
 * text if it is the same in all rows. PostgreSQL reads that several times as fast as the same rows in JSON.
 */
export function selectRows(
  rows: readonly AnyRow[],
  columns: readonly EntityProperty[],
  parameters: Parameters,
): string {
  const first = assertDefined(rows[0]);
  const lists: string[] = [];
  const addList = (literal: string, type: string): string =>
    `r.c${lists.push(parameters.add(literal, type))}`;
  const selected = columns.map(({ name, columnTypes }) => {
    const type = assertDefined(columnTypes[0]);
    // At least one column must be an array, since that sets the number of rows.
    const mustBeList = rows.length > 1 && lists.length === 0 && name === columns.at(-1)?.name;
    if (!mustBeList && rows.every((row) => row[name] === first[name])) {
      const value = `${parameters.add(formatValue(first[name], type), 'text')}::${type}`;
      // Outside a sub-select, a time would be parsed again for each row.
      return `${rows.length > 1 ? `(select ${value})` : value} as "${name}"`;
    }
    if (type !== 'uuid[]')
      return `${addList(formatArray(formatColumn(rows, name, type)), 'text[]')}::${type} as "${name}"`;
    const { ids, starts, ends } = toSlices(rows.map((row) => row[name] as readonly string[]));
    const [start, end] = [starts, ends].map((bounds) => addList(`{${bounds.join()}}`, 'int[]'));
    return `(select ${parameters.add(formatArray(ids), type)})[${start}:${end}] as "${name}"`;
  });
  const names = lists.map((_list, index) => `c${index + 1}`);
  const from = lists.length > 0 ? ` from unnest(${lists.join(', ')}) r (${names.join(', ')})` : '';
  return `select ${selected.join(', ')}${from}`;
}

/**
 * Packs the lists into one long list, with the bounds of each. A list that many rows share is sent and parsed
 * only once.
 */
function toSlices(lists: readonly (readonly string[])[]): {
  ids: string[];
  starts: number[];
  ends: number[];
} {
  const ids: string[] = [];
  const endOfList = new Map<readonly string[], number>();
  const ends = lists.map((list) => getOrAdd(endOfList, list, () => ids.push(...list)));
  return { ids, starts: lists.map((list, row) => assertDefined(ends[row]) - list.length + 1), ends };
}

function formatColumn(rows: readonly AnyRow[], name: string, type: string): (string | null)[] {
  let last: unknown;
  let text: string | null = null;
  return rows.map((row) => (row[name] === last ? text : (text = formatValue((last = row[name]), type))));
}

/** Formats a value as PostgreSQL would print it. */
function formatValue(value: unknown, type: string): string | null {
  if (value === null || value === undefined) return null;
  if (type === 'jsonb') return JSON.stringify(value);
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return formatArray(value as string[]);
  return String(value as string | number | boolean);
}
