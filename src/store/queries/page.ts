import { LONG, type Parameters, type QueryOptions, type Sql } from '../sql.js';

/** Which part of a list to read. `after` holds the sort key of the last row before it. */
export interface Slice {
  readonly first: number;
  readonly after: readonly string[] | undefined;
  readonly count: boolean;
}

/** One more row than was asked for, if there is one. `total` is -1 when it was not counted. */
export interface Sliced<Row> {
  readonly rows: Row[];
  readonly total: number;
}

export interface Listing {
  /** A `select` of every match. In `readSlices`, it may use `owner.ref`. */
  readonly select: string;
  readonly parameters: Parameters;
  readonly keys: readonly string[];
  readonly options?: QueryOptions;
  /** For the activity log: a numeric key, newest first. */
  readonly newestFirst?: boolean;
}

function columnsOf(
  { select, parameters, keys, newestFirst }: Listing,
  { first, after, count }: Slice,
): string {
  const values = after?.map((value) => parameters.add(value, newestFirst ? 'text::bigint' : 'text'));
  const past = values ? `where (${keys.join(', ')}) ${newestFirst ? '<' : '>'} (${values.join(', ')})` : '';
  const order = `order by ${keys.join(', ')}${newestFirst ? ' desc' : ''}`;
  return `coalesce((select json_agg(p ${order}) from (
      select * from (${select}) m ${past} ${order} limit ${parameters.add(first + 1, 'int')}) p), '[]') as rows,
    ${count ? `(select count(*)::int from (${select}) m)` : '-1'} as total`;
}

/** A page and the total, in one statement. */
export async function readSlice<Row>(sql: Sql, listing: Listing, slice: Slice): Promise<Sliced<Row>> {
  const [sliced] = await sql.query<Sliced<Row>>(
    `select ${columnsOf(listing, slice)}`,
    listing.parameters.values,
    listing.options ?? LONG,
  );
  return sliced as Sliced<Row>;
}

/** The same for each of many owners, in order, still in one statement. */
export function readSlices<Row>(
  sql: Sql,
  owners: readonly string[],
  listing: Listing,
  slice: Slice,
): Promise<Sliced<Row>[]> {
  const { parameters } = listing;
  return sql.query<Sliced<Row>>(
    `select ${columnsOf(listing, slice)} from unnest(${parameters.texts(owners)}) with ordinality owner (ref, n) order by n`,
    parameters.values,
    LONG,
  );
}
