/** One root field with its selection. A server with a name prefix answers to the plain names too. */
export interface Call<Result> {
  readonly kind: 'query' | 'mutation' | 'subscription';
  readonly field: string;
  /** Each argument's GraphQL type and value. */
  readonly args: Readonly<Record<string, readonly [type: string, value: unknown]>>;
  readonly selection: string;
  /** Never set: it carries the result's type. */
  readonly result?: Result;
}

export interface Page<Node> {
  readonly nodes: readonly Node[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
}

export interface Slice {
  readonly first: number;
  readonly after?: string | undefined;
}

export function query<Result>(field: string, args: Call<Result>['args'], selection = ''): Call<Result> {
  return { kind: 'query', field, args, selection };
}

/** It never asks for `totalCount`, which costs time in proportion to all the matches. */
export function paged<Node>(
  field: string,
  args: Call<Node>['args'],
  { first, after }: Slice,
  selection: string,
): Call<Page<Node>> {
  return query(
    field,
    { ...args, first: ['Int', first], after: ['String', after] },
    `nodes { ${selection} } pageInfo { hasNextPage endCursor }`,
  );
}

export const capital = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

export function requestOf({ kind, field, args, selection }: Call<unknown>): {
  query: string;
  variables: Record<string, unknown>;
} {
  const given = Object.entries(args);
  const list = (parts: string[]): string => (parts.length > 0 ? `(${parts.join(', ')})` : '');
  const declared = list(given.map(([name, [type]]) => `$${name}: ${type}`));
  const passed = list(given.map(([name]) => `${name}: $${name}`));
  const body = `result: ${field}${passed}${selection && ` { ${selection} }`}`;
  return {
    query: `${kind} Console${capital(field)}${declared} { ${body} }`,
    variables: Object.fromEntries(given.map(([name, [, value]]) => [name, value])),
  };
}
