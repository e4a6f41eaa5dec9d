export interface QueryOptions {
  /** For statements whose work grows with the data, or that wait for a lock: a longer time-out. */
  readonly long?: boolean;
  /** PostgreSQL so overrates recursion and subtrees that it would spend 50 ms compiling what runs in 2. */
  readonly noJit?: boolean;
}

/** Runs statements on the pool or in one transaction. In their text, `rostra.` is the configured schema. */
export interface Sql {
  query<Row>(text: string, values?: readonly unknown[], options?: QueryOptions): Promise<Row[]>;
}

export const LONG: QueryOptions = { long: true };
export const NO_JIT: QueryOptions = { long: true, noJit: true };

/** Collects a statement's values, so that users' text never becomes part of its SQL. */
export class Parameters {
  readonly values: unknown[] = [];

  /** The placeholder for a value, cast to a PostgreSQL type. */
  add(value: unknown, type: string): string {
    return `$${this.values.push(value)}::${type}`;
  }

  text(value: string): string {
    return this.add(value, 'text');
  }

  texts(values: readonly string[]): string {
    return this.add(values, 'text[]');
  }

  time(milliseconds: number): string {
    return this.add(new Date(milliseconds).toISOString(), 'timestamptz');
  }
}

/** Joins the conditions that are given. */
export function allOf(conditions: readonly (string | false | null | undefined)[]): string {
  return conditions.filter(Boolean).join(' and ') || 'true';
}

/** The condition that the entry or grant with this alias has not expired. */
export function isLive(alias: string, now: string): string {
  return `(${alias}.expires_at is null or ${alias}.expires_at > ${now})`;
}

/** The condition that a ref is of a type, as a range that an index can serve: `;` follows `:`. */
export function isOfType(column: string, type: string): string {
  return `(${column} >= ${type} || ':' and ${column} < ${type} || ';')`;
}
