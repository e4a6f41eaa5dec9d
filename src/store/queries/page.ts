import { LONG, type Parameters, type QueryOptions, type Sql } from '../db/sql.js';

/** Which part of a list to read. `after` holds the sort key of the last row before it. */
export interface PageRequest {
  readonly first: number;
  readonly after: readonly string[] | undefined;
  readonly count: boolean;
}

/**
 * A page's rows, followed by the first row of the next page if there is one. `total` is -1 if it was not
 * counted.
 */
export interface PageRows<Row> {
  readonly rows: Row[];
  readonly total: number;
}

export interface Listing {
  /** A `select` of every match. In `readPages`, it may use `owner.ref`. */
  readonly select: string;
  readonly parameters: Parameters;
  /** The columns by which the rows are sorted. Together they must be unique. */
  readonly keys: readonly string[];
  /**
   * The roleables to scan, as a `from` item. `select` then returns the matches on the one called `here.ref`,
   * which must be their first key. A page scans the roleables in order and stops when it is full, so it never
   * sorts all the matches.
   */
  readonly scopes?: string | undefined;
  readonly options?: QueryOptions;
  /** Sorts by a numeric key in descending order, as the activity log needs. */
  readonly newestFirst?: boolean;
}

function selectPageAndTotal(
  { select, parameters, keys, scopes, newestFirst }: Listing,
  { first, after, count }: PageRequest,
): string {
  const values = after?.map((value) => parameters.add(value, newestFirst ? 'text::bigint' : 'text'));
  const past = values ? `where (${keys.join(', ')}) ${newestFirst ? '<' : '>'} (${values.join(', ')})` : '';
  const order = `order by ${keys.join(', ')}${newestFirst ? ' desc' : ''}`;
  const limit = `limit ${parameters.add(first + 1, 'int')}`;
  let page = `select * from (${select}) m ${past} ${order} ${limit}`;
  let total = `select count(*)::int from (${select}) m`;
  if (scopes !== undefined) {
    page = `select found.* from (select ref from ${scopes} r ${values ? `where ref >= ${values[0]}` : ''} order by ref) here,
      lateral (${page}) found order by ${['here.ref', ...keys.slice(1)].join(', ')} ${limit}`;
    total = `select coalesce(sum((${total})), 0)::int from ${scopes} here`;
  }
  return `coalesce((select json_agg(p ${order}) from (${page}) p), '[]') as rows, ${count ? `(${total})` : '-1'} as total`;
}

/** Reads a page and the total in one statement. */
export async function readPage<Row>(
  sql: Sql,
  listing: Listing,
  pageRequest: PageRequest,
): Promise<PageRows<Row>> {
  const [pageRows] = await sql.query<PageRows<Row>>(
    `select ${selectPageAndTotal(listing, pageRequest)}`,
    listing.parameters.values,
    listing.options ?? LONG,
  );
  return pageRows as PageRows<Row>;
}

/** Reads a page and the total for each owner, in the owners' order, in one statement. */
export function readPages<Row>(
  sql: Sql,
  owners: readonly string[],
  listing: Listing,
  pageRequest: PageRequest,
): Promise<PageRows<Row>[]> {
  const { parameters } = listing;
  return sql.query<PageRows<Row>>(
    `select ${selectPageAndTotal(listing, pageRequest)} from unnest(${parameters.texts(owners)}) with ordinality owner (ref, n) order by n`,
    parameters.values,
    LONG,
  );
}
