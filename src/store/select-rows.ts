import type { EntityProperty } from '@mikro-orm/core';
import { present } from '../model/collections.js';
import type { Parameters } from './sql.js';

export type AnyRow = Record<string, unknown>;

/**
 * A `select` of these rows, in order. Each column is sent as one list of texts or, where it is the same in
 * all rows, as one text. PostgreSQL reads that several times as fast as the same rows in JSON.
 */
export function selectOf(
  rows: readonly AnyRow[],
  columns: readonly EntityProperty[],
  parameters: Parameters,
): string {
  const first = present(rows[0]);
  const lists: string[] = [];
  const names: string[] = [];
  const selected = columns.map(({ name, columnTypes }) => {
    const type = present(columnTypes[0]);
    // One list is needed to give the number of rows.
    const isLastChance = rows.length > 1 && lists.length === 0 && name === columns.at(-1)?.name;
    if (!isLastChance && rows.every((row) => row[name] === first[name])) {
      const value = `${parameters.add(textOf(first[name], type), 'text')}::${type}`;
      // Outside a sub-select, a time would be parsed again for each row.
      return `${rows.length > 1 ? `(select ${value})` : value} as "${name}"`;
    }
    lists.push(parameters.add(textsOf(rows, name, type), 'text[]'));
    names.push(`"${name}"`);
    return `r."${name}"::${type} as "${name}"`;
  });
  const from = lists.length > 0 ? ` from unnest(${lists.join(', ')}) r (${names.join(', ')})` : '';
  return `select ${selected.join(', ')}${from}`;
}

function textsOf(rows: readonly AnyRow[], name: string, type: string): (string | null)[] {
  let last: unknown;
  let text: string | null = null;
  return rows.map((row) => (row[name] === last ? text : (text = textOf((last = row[name]), type))));
}

/** A value as PostgreSQL would write it. */
function textOf(value: unknown, type: string): string | null {
  if (value === null || value === undefined) return null;
  if (type === 'jsonb') return JSON.stringify(value);
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return `{${value.map(elementOf).join(',')}}`;
  return String(value as string | number | boolean);
}

function elementOf(text: string): string {
  // Quotes are left off where they can be, since the list around this one would have to escape them.
  return /^[\w:-]+$/.test(text) && !/^null$/i.test(text) ? text : `"${text.replace(/["\\]/g, '\\$&')}"`;
}
