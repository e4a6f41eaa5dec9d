export interface QueryOptions {
  /** Allows a longer time-out, for a statement that waits for a lock or whose work grows with the data. */
  readonly long?: boolean;
  /**
   * Turns off JIT compilation. PostgreSQL overestimates the cost of recursion and subtrees, and would spend 50
   * ms compiling a query that runs in 2 ms.
   */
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

  /** Adds a value, and returns its placeholder, cast to a PostgreSQL type. */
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

/** Joins conditions with `and`, skipping those that are empty or false. */
export function allOf(conditions: readonly (string | false | null | undefined)[]): string {
  return conditions.filter(Boolean).join(' and ') || 'true';
}

/** The condition that the entry or grant with this alias has not expired. */
export function isLive(alias: string, now: string): string {
  return `(${alias}.expires_at is null or ${alias}.expires_at > ${now})`;
}

/**
 * The condition that a ref has this type. It is written as a range so that an index can serve it: `;` is the
 * character after `:`.
 */
export function isOfType(column: string, type: string): string {
  return `(${column} >= ${type} || ':' and ${column} < ${type} || ';')`;
}

const NEEDS_NO_QUOTES = /^(?!null$)[\w:-]+$/i;

/**
 * Formats a list as an array literal. It omits quotes where it can, because an enclosing array would have to
 * escape them.
 */
export function formatArray(texts: readonly (string | null)[]): string {
  const elements = texts.map((text) =>
    text === null ? 'null' : NEEDS_NO_QUOTES.test(text) ? text : `"${text.replace(/["\\]/g, '\\$&')}"`,
  );
  return `{${elements.join()}}`;
}
