import { ENTITIES, type EntityName, type EntityRow } from './entities.js';
import { toSnakeCase, type Property, type SnakeCase } from './properties.js';

type JsonValue<Value> = Value extends Date ? string : Value;

/** A row as PostgreSQL's `to_json` returns it: its keys are the columns' names, and its times are text. */
export type RowJson<Name extends EntityName, Omitted = never> = {
  [Key in keyof EntityRow<Name> as Key extends Omitted ? never : SnakeCase<Key>]: JsonValue<
    EntityRow<Name>[Key]
  >;
};

/** Returns a function that turns the JSON of an entity's row into a row. It ignores any other key of the JSON. */
export function createRowDecoder<Name extends EntityName, Omitted extends keyof EntityRow<Name> = never>(
  entity: Name,
  omitted: readonly Omitted[] = [],
): (json: RowJson<Name, Omitted>) => Omit<EntityRow<Name>, Omitted> {
  const columns = Object.entries<Property>(ENTITIES[entity]).flatMap(([key, property]) =>
    'columnType' in property &&
    !property.autoincrement &&
    !property.generated &&
    !omitted.includes(key as Omitted)
      ? { key, name: toSnakeCase(key), isTime: property.columnType === 'timestamptz' }
      : [],
  );
  return (json) => {
    const row: Record<string, unknown> = {};
    for (const { key, name, isTime } of columns) {
      const value = (json as Record<string, unknown>)[name];
      row[key] = isTime && value !== null ? new Date(value as string) : value;
    }
    return row as Omit<EntityRow<Name>, Omitted>;
  };
}

export const decodeRoleRow = createRowDecoder('Role');
