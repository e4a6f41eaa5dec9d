import { EntitySchema, type EntityMetadata, type EntityProperty } from '@mikro-orm/core';
import { ENTITIES, type EntityName } from './entities.js';
import { toSnakeCase, type Property } from './properties.js';

export const ENTITY_NAMES = Object.keys(ENTITIES) as readonly EntityName[];

/** Changes an entity for an ORM that is not Rostra's own. */
export interface EntitySchemaOptions {
  /** The PostgreSQL schema of the table. The default is the ORM's. */
  readonly schema?: string;
  /** Returns the name under which the ORM knows an entity. */
  readonly rename?: (entity: string) => string;
  /** The properties to use instead of all of the entity's. */
  readonly properties?: Readonly<Record<string, Property>>;
}

/**
 * Builds an entity in the form that MikroORM discovers. Each ORM needs its own, because MikroORM writes into it.
 * The table and its columns are named explicitly, so that a host's naming strategy cannot change them.
 */
export function createEntitySchema(
  entity: EntityName,
  { schema, rename = (name) => name, properties = ENTITIES[entity] }: EntitySchemaOptions = {},
): EntitySchema {
  const options = Object.entries(properties).map(([name, property]): [string, object] => [
    name,
    {
      ...property,
      ...('columnType' in property && { fieldName: toSnakeCase(name) }),
      ...('entity' in property && { entity: rename(property.entity) }),
    },
  ]);
  return new EntitySchema({
    name: rename(entity),
    tableName: toSnakeCase(entity),
    ...(schema !== undefined && { schema }),
    properties: Object.fromEntries(options),
  } as ConstructorParameters<typeof EntitySchema>[0]);
}

/** Lists the properties of a discovered entity that have a column, except those that the database computes. */
export function listStoredColumns({ properties }: EntityMetadata): EntityProperty[] {
  return Object.values(properties).filter(({ kind, generated }) => kind !== '1:m' && !generated);
}
