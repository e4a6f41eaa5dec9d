/**
 * One root field with its selection. Plain names are used, because a server with a name prefix accepts them
 * too.
 */
export interface Call<Result> {
  readonly kind: 'query' | 'mutation' | 'subscription';
  readonly field: string;
  /** Each argument's GraphQL type and value. */
  readonly args: Readonly<Record<string, readonly [type: string, value: unknown]>>;
  readonly selection: string;
  /** This is never set. It only carries the type of the result. */
  readonly result?: Result;
}

export interface Connection<Item> {
  readonly nodes: readonly Item[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
}

export interface PageArgs {
  readonly first: number;
  readonly after?: string | undefined;
}

export function query<Result>(field: string, args: Call<Result>['args'], selection = ''): Call<Result> {
  return { kind: 'query', field, args, selection };
}

/**
 * Builds a query for one page. It never selects `totalCount`, whose cost grows with the number of matches.
 */
export function pagedQuery<Item>(
  field: string,
  args: Call<Item>['args'],
  { first, after }: PageArgs,
  selection: string,
): Call<Connection<Item>> {
  return query(
    field,
    { ...args, first: ['Int', first], after: ['String', after] },
    `nodes { ${selection} } pageInfo { hasNextPage endCursor }`,
  );
}

export const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

export function buildRequest({ kind, field, args, selection }: Call<unknown>): {
  query: string;
  variables: Record<string, unknown>;
} {
  const given = Object.entries(args);
  const list = (parts: string[]): string => (parts.length > 0 ? `(${parts.join(', ')})` : '');
  const declared = list(given.map(([name, [type]]) => `$${name}: ${type}`));
  const passed = list(given.map(([name]) => `${name}: $${name}`));
  const body = `result: ${field}${passed}${selection && ` { ${selection} }`}`;
  return {
    query: `${kind} Console${capitalize(field)}${declared} { ${body} }`,
    variables: Object.fromEntries(given.map(([name, [, value]]) => [name, value])),
  };
}
