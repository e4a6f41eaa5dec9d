/*
 * Builders for the properties in `entities.ts`. Each returns the options that MikroORM's `EntitySchema` takes, with
 * a type precise enough to derive rows from.
 *
 * MikroORM's own `defineEntity` is not used. Its relations point at other entities' constants, and TypeScript writes
 * such circular inferred types as `any` in a declaration file. Here a relation names its target with a string.
 */

/** A property that is stored in one column. */
export interface Column<Value = unknown> {
  readonly columnType: string;
  readonly nullable?: true;
  readonly primary?: true;
  /** The database numbers the rows in this column. */
  readonly autoincrement?: true;
  /** The SQL from which the database computes this column. */
  readonly generated?: string;
  /** This is never set. It only carries the type of the column's values. */
  readonly value?: Value;
}

export interface ScalarColumn<Value> extends Column<Value> {
  /** The name of the MikroORM type that converts the column's values. */
  readonly type: string;
}

/** A foreign key. A row holds the target's primary key in it, and an entity holds the target. */
export interface ManyToOne<Target extends string = string> extends Column<string> {
  readonly kind: 'm:1';
  readonly entity: Target;
  readonly deleteRule: 'cascade';
}

/** The other side of a foreign key. It has no column, so a row does not have it. */
export interface OneToMany<Target extends string = string> {
  readonly kind: '1:m';
  readonly entity: Target;
  readonly mappedBy: string;
}

export type Property = ScalarColumn<unknown> | ManyToOne | OneToMany;

export const text = <Value extends string = string>(): ScalarColumn<Value> => ({
  type: 'text',
  columnType: 'text',
});
export const uuid = (): ScalarColumn<string> => ({ type: 'uuid', columnType: 'uuid' });
export const boolean = (): ScalarColumn<boolean> => ({ type: 'boolean', columnType: 'boolean' });
export const integer = (): ScalarColumn<number> => ({ type: 'integer', columnType: 'int' });
export const timestamp = (): ScalarColumn<Date> => ({ type: 'datetime', columnType: 'timestamptz' });
export const json = <Value>(): ScalarColumn<Value> => ({ type: 'json', columnType: 'jsonb' });

export function array(element: 'text' | 'uuid'): ScalarColumn<readonly string[]> {
  return { type: 'string[]', columnType: `${element}[]` };
}

export function identity(): ScalarColumn<string> & { autoincrement: true } {
  return { type: 'bigint', columnType: 'bigint', autoincrement: true };
}

export function manyToOne<Target extends string>(entity: Target): ManyToOne<Target> {
  return { kind: 'm:1', entity, columnType: 'text', deleteRule: 'cascade' };
}

export function oneToMany<Target extends string>(entity: Target, mappedBy: string): OneToMany<Target> {
  return { kind: '1:m', entity, mappedBy };
}

export function primary<Base extends Column>(column: Base): Base & { primary: true } {
  return { ...column, primary: true };
}

export function nullable<Base extends Column>(column: Base): Base & { nullable: true } {
  return { ...column, nullable: true };
}

export function generated<Base extends Column>(column: Base, sql: string): Base & { generated: string } {
  return { ...column, generated: sql };
}

/** `null` for a nullable property, and nothing for any other. */
export type NullIfNullable<Given> = Given extends { nullable: true } ? null : never;

/** The type of what a row holds in this column. */
export type ColumnValue<Given> = (Given extends Column<infer Value> ? Value : never) | NullIfNullable<Given>;

/** The name of a property's column, as a type. It must agree with `toSnakeCase`. */
export type SnakeCase<Name> = Name extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `_${Lowercase<First>}`}${SnakeCase<Rest>}`
  : '';

/** Turns the name of an entity or a property into that of its table or column: `RosterEntry` into `roster_entry`. */
export function toSnakeCase(name: string): string {
  return name.replace(/\B[A-Z]/g, '_$&').toLowerCase();
}
