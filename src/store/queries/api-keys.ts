import type { ApiKey } from '../../model/results.js';
import { Parameters, allOf, type Sql } from '../db/sql.js';
import { createRowDecoder, type RowJson } from '../tables/row-json.js';
import { readPage, type PageRequest, type PageRows } from './page.js';

export interface KeyFilter {
  readonly id?: string | undefined;
  readonly assignables?: readonly string[] | undefined;
}

type KeyJson = RowJson<'ApiKey', 'hash'>;

const decodeKey = createRowDecoder('ApiKey', ['hash']);

/** Lists API keys by id. It never reads their hashes. */
export async function listApiKeys(
  sql: Sql,
  { id, assignables }: KeyFilter,
  pageRequest: PageRequest,
): Promise<PageRows<ApiKey>> {
  const parameters = new Parameters();
  const where = allOf([
    id !== undefined && `id = ${parameters.text(id)}`,
    assignables && `assignable = any(${parameters.texts(assignables)})`,
  ]);
  const select = `select id, assignable, name, created_at, expires_at from rostra.api_key where ${where}`;
  const { rows, total } = await readPage<KeyJson>(sql, { select, parameters, keys: ['id'] }, pageRequest);
  return { total, rows: rows.map(decodeKey) };
}
