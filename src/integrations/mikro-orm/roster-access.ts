import type { EntityMetadata, MikroORM } from '@mikro-orm/core';
import { RostraError, badInput, quote } from '../../model/errors.js';
import { ENTITIES } from '../../store/tables/entities.js';
import { createEntitySchema } from '../../store/tables/entity-schemas.js';
import type { Property } from '../../store/tables/properties.js';
import { HOST_NAMES, INTERNAL_PROPERTIES } from './roster-entities.js';
import type { Tenancy } from './tenancy.js';

type RosterEntityName = keyof typeof HOST_NAMES;

/**
 * Adds the roster's entities to a host's ORM, and returns their names there.
 *
 * They are added here, and not in the host's configuration, so that no ORM has them without the checks below.
 * MikroORM's command line never attaches, so it never sees them. It would still take Rostra's tables for leftovers
 * and drop them, which is why the configuration must ignore Rostra's schema.
 */
export function addRosterEntities(orm: MikroORM, schema: string): Set<string> {
  const generator = orm.config.get('schemaGenerator');
  if (!generator.ignoreSchema?.includes(schema)) {
    throw badInput(
      `roster needs schemaGenerator: { ignoreSchema: [${quote(schema)}] } in MikroORM's options. ` +
        "Without it, MikroORM's migrations would drop Rostra's tables.",
    );
  }
  const names = Object.values(HOST_NAMES);
  const taken = names.find((name) => orm.getMetadata().has(name));
  if (taken) throw badInput(`roster adds the entity ${taken}, and MikroORM already has one of that name.`);

  const entities = (Object.keys(HOST_NAMES) as RosterEntityName[]).map((entity) =>
    createEntitySchema(entity, {
      schema,
      rename: (name) => HOST_NAMES[name as RosterEntityName],
      properties: selectHostProperties(entity),
    }),
  );
  // The second argument removes the abstract entities of these names, in case the host has listed them.
  orm.discoverEntity(entities, names);
  // `ignoreSchema` hides only the database's tables. This hides the entities, or the generator would create their tables.
  generator.skipTables = [
    ...(generator.skipTables ?? []),
    ...names.map((name) => `${schema}.${orm.getMetadata().get(name).tableName}`),
  ];
  return new Set(names);
}

function selectHostProperties(entity: RosterEntityName): Record<string, Property> {
  const properties: Record<string, Property> = {};
  for (const [name, property] of Object.entries<Property & { generated?: string }>(ENTITIES[entity])) {
    // A flush would silently skip a change to a generated column. As a plain column, the change is refused.
    const { generated, ...plain } = property;
    if (!(INTERNAL_PROPERTIES as readonly string[]).includes(name)) properties[name] = plain;
  }
  return properties;
}

/**
 * The error for a write to one of the roster's entities. Such a write would skip Rostra's rules, locks and activity
 * log. MikroORM's own `readonly` option is not used: it drops a change silently, and does not stop native writes.
 */
export function readOnlyError({ className }: EntityMetadata): RostraError {
  return new RostraError('FORBIDDEN', `${className} is read-only. Change it through Rostra's methods.`);
}

/**
 * Refuses to read the roster through an EntityManager that does not reach every tenant. Showing one tenant's part
 * would mislead: entries and roles on the scopes above a tenant apply inside it, and are not that tenant's to see.
 */
export function requireAllTenants({ className }: EntityMetadata, tenancy: Tenancy): void {
  if (tenancy.allTenants) return;
  throw new RostraError(
    'FORBIDDEN',
    `${className} holds the rows of every tenant. Read it with an EntityManager from forAllTenants.`,
  );
}
