import { EntitySchema, type Collection, type PrimaryKeyProp } from '@mikro-orm/core';
import type { Entities } from '../../store/tables/entities.js';
import type { ColumnValue, ManyToOne, NullIfNullable, OneToMany } from '../../store/tables/properties.js';

/** The entities that a host may read, by their names in the store. API keys and the activity log are not among them. */
interface RosterEntities {
  Roleable: RostraRoleable;
  Member: RostraMember;
  Role: RostraStoredRole;
  RosterEntry: RostraRosterEntry;
  DirectGrant: RostraDirectGrant;
}

/** These columns serve only Rostra itself. A host does not see them, so they are free to change. */
export const INTERNAL_PROPERTIES = ['uid', 'folded'] as const;

type PropertyValue<Given> =
  Given extends OneToMany<infer Target extends keyof RosterEntities>
    ? Collection<RosterEntities[Target]>
    : Given extends ManyToOne<infer Target extends keyof RosterEntities>
      ? RosterEntities[Target] | NullIfNullable<Given>
      : ColumnValue<Given>;

/** The properties of an entity as a host sees them: read-only, and with an entity for each foreign key. */
type Properties<Name extends keyof RosterEntities> = {
  readonly [Key in keyof Entities[Name] as Exclude<Key, (typeof INTERNAL_PROPERTIES)[number]>]: PropertyValue<
    Entities[Name][Key]
  >;
};

/**
 * Makes the value that names an entity in `em.find` and its like, which look an entity up by its name. The metadata
 * depends on Rostra's schema, so `attach` adds it to each ORM. This value is abstract: if a host lists it among its
 * own entities, MikroORM makes no table for it.
 */
function declareEntity<Entity>(name: string): EntitySchema<Entity> {
  return new EntitySchema({ name, abstract: true, properties: {} }) as unknown as EntitySchema<Entity>;
}

/** A stored node of the tree: a tenant, another roleable, or `global`. */
export interface RostraRoleable extends Properties<'Roleable'> {
  [PrimaryKeyProp]?: 'ref';
}

/**
 * Rostra's stored roleables, as a read-only entity. It needs `roster: true` in `RostraOrm.attach`, and an
 * EntityManager from `forAllTenants`.
 *
 * @example
 * ```ts
 * const subtree = await rows.forAllTenants().find(RostraRoleable, { path: { $contains: ['tenant:acme'] } });
 * ```
 */
export const RostraRoleable: EntitySchema<RostraRoleable> = declareEntity('RostraRoleable');

/** An assignable's direct membership of a tenant. */
export interface RostraMember extends Properties<'Member'> {
  [PrimaryKeyProp]?: ['tenant', 'assignable'];
}

/**
 * The members of tenants, as a read-only entity. It needs `roster: true` in `RostraOrm.attach`, and an EntityManager
 * from `forAllTenants`.
 *
 * @example
 * ```ts
 * const seats = await rows.forAllTenants().count(RostraMember, { tenant: 'tenant:acme' });
 * ```
 */
export const RostraMember: EntitySchema<RostraMember> = declareEntity('RostraMember');

/** A role that was made with `createRole`. The roles of the policy have no rows. */
export interface RostraStoredRole extends Properties<'Role'> {
  [PrimaryKeyProp]?: 'id';
}

/**
 * The roles that were made with `createRole`, as a read-only entity. It needs `roster: true` in `RostraOrm.attach`,
 * and an EntityManager from `forAllTenants`.
 *
 * @example
 * ```ts
 * const unused = await rows.forAllTenants().find(RostraStoredRole, { entries: { $none: {} } });
 * ```
 */
export const RostraStoredRole: EntitySchema<RostraStoredRole> = declareEntity('RostraStoredRole');

/** A role that an assignable was given on a scope. It may have expired. */
export interface RostraRosterEntry extends Properties<'RosterEntry'> {
  [PrimaryKeyProp]?: ['scope', 'assignable', 'role'];
}

/**
 * The roster, as a read-only entity. It needs `roster: true` in `RostraOrm.attach`, and an EntityManager from
 * `forAllTenants`.
 *
 * Do not decide access from these rows. They include expired entries, and take no account of groups, inheritance,
 * denies, suspensions or conditions. Use `check` or `RostraOrm.where` for that.
 *
 * @example
 * ```ts
 * const entries = await rows
 *   .forAllTenants()
 *   .find(RostraRosterEntry, { assignable: 'user:ada' }, { populate: ['scope', 'storedRole'] });
 * ```
 */
export const RostraRosterEntry: EntitySchema<RostraRosterEntry> = declareEntity('RostraRosterEntry');

/** A permission that is allowed or denied to an assignable directly, on a scope. It may have expired. */
export interface RostraDirectGrant extends Properties<'DirectGrant'> {
  [PrimaryKeyProp]?: ['scope', 'assignable', 'permission'];
}

/**
 * Direct grants and denies, as a read-only entity. It needs `roster: true` in `RostraOrm.attach`, and an
 * EntityManager from `forAllTenants`. The rows include expired grants, so do not decide access from them.
 *
 * @example
 * ```ts
 * const denies = await rows.forAllTenants().find(RostraDirectGrant, { effect: 'DENY' });
 * ```
 */
export const RostraDirectGrant: EntitySchema<RostraDirectGrant> = declareEntity('RostraDirectGrant');

/** The name that each of these entities has in a host's ORM, by its name in the store. */
export const HOST_NAMES: Readonly<Record<keyof RosterEntities, string>> = {
  Roleable: RostraRoleable.meta.className,
  Member: RostraMember.meta.className,
  Role: RostraStoredRole.meta.className,
  RosterEntry: RostraRosterEntry.meta.className,
  DirectGrant: RostraDirectGrant.meta.className,
};
