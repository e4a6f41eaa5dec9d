import { QueryHelper, Utils, type EntityProperty } from '@mikro-orm/core';
import { RostraError } from '../../model/errors.js';
import type { IdFormat } from '../../model/refs.js';

/** A column of the host's that holds an id. */
export interface IdColumn {
  readonly property: EntityProperty;
  readonly name: string;
  readonly kind: 'bigint' | 'uuid' | 'text';
}

export type Row = Record<string, unknown>;

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const SPACE = String.raw`[ \u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff]`;

/** Returns the property's column, or undefined if it is not a single column of a type that can hold ids. */
export function toIdColumn(property: EntityProperty): IdColumn | undefined {
  const [name, second] = property.fieldNames ?? [];
  const type = property.columnTypes?.[0] ?? '';
  if (name === undefined || second !== undefined || property.persist === false || property.formula) return;
  if (/^((small|big)?(int|serial)[248]?|integer)$/i.test(type)) return { property, name, kind: 'bigint' };
  if (/^uuid$/i.test(type)) return { property, name, kind: 'uuid' };
  return /^(text|varchar|char(acter)?( varying)?)(\(\d+\))?$/i.test(type)
    ? { property, name, kind: 'text' }
    : undefined;
}

/** Whether PostgreSQL would print some value of the column as exactly this text. */
export function canHoldId({ kind }: IdColumn, id: string): boolean {
  if (kind === 'text') return !id.includes('\0');
  if (kind === 'uuid') return UUID.test(id);
  return /^(0|-?[1-9]\d{0,18})$/.test(id) && BigInt.asIntN(64, BigInt(id)) === BigInt(id);
}

/**
 * Returns the keys under which written data sets this column. MikroORM uses the property's name in some calls
 * and the column's in others, and lets callers mix them.
 */
export function findColumnKeys(row: Row, { name, property }: Pick<IdColumn, 'name' | 'property'>): string[] {
  return [...new Set([name, property.name])].filter((key) => row[key] !== undefined);
}

/**
 * Returns the id in a written value, as PostgreSQL will print it. It refuses raw SQL, whose result it cannot
 * know.
 */
export function readId(value: unknown, column: IdColumn): string | null {
  let id: unknown = Utils.isRawSql(value) ? value : QueryHelper.processParams(value);
  if (Utils.isPlainObject(id) && Object.keys(id).length === 1) id = Object.values(id)[0];
  if (Array.isArray(id) && id.length === 1) id = id[0];
  if (id === null) return null;
  if (typeof id === 'string') return column.kind === 'uuid' ? id.toLowerCase() : id;
  if (typeof id === 'number' || typeof id === 'bigint') return String(id);
  throw new RostraError(
    'BAD_USER_INPUT',
    `${column.property.name} must be set to an id or an entity: Rostra cannot tell what SQL would give.`,
  );
}

export function quoteIdentifier(identifier: string): string {
  return `"${identifier.replaceAll('"', '""')}"`;
}

/**
 * Returns SQL that computes the canonical ref of a column's value, as `parseRef` would. It is null for a
 * malformed id.
 */
export function refSql(alias: string, column: IdColumn, type: string, format: IdFormat): string {
  const id = `(${alias}.${quoteIdentifier(column.name)}::text collate "C")`;
  // A type's name holds nothing that SQL would need escaped.
  return `('${type}:' || ${column.kind === 'text' ? canonicalIdSql(id, format) : id})`;
}

/**
 * Returns SQL that computes an id's canonical form. Its patterns avoid `?`, which knex would take for a
 * placeholder.
 */
function canonicalIdSql(id: string, format: IdFormat): string {
  switch (format) {
    case 'string':
      return String.raw`case when length(${id}) between 1 and 255 and ${id} <> '*'
        and ${id} !~ '[\u0001-\u001f\u007f-\u009f]|^${SPACE}|${SPACE}$' then ${id} end`;
    case 'uuid':
      return `case when ${id} ~* '^[0-9a-f]{8}(-{0,1}[0-9a-f]{4}){3}-{0,1}[0-9a-f]{12}$' then ${id}::uuid::text end`;
    case 'ulid':
      return `case when ${id} ~* '^[0-7][0-9A-HJKMNP-TV-Z]{25}$' then upper(${id}) end`;
    case 'integer':
      return `case when ${id} ~ '^[+-]{0,1}[0-9]+$' and length(${id}) <= 255 then ${id}::numeric::text end`;
  }
}
