import type { JsonObject } from '../../model/json.js';
import type { ActivityKind, Effect, Rule } from '../../model/results.js';
import {
  array,
  boolean,
  generated,
  identity,
  integer,
  json,
  manyToOne,
  nullable,
  oneToMany,
  primary,
  text,
  timestamp,
  uuid,
  type Column,
  type ColumnValue,
  type Property,
} from './properties.js';

/**
 * The tables that hold users' data, as MikroORM entities. The types of rows, their decoders, the inserts and deletes,
 * the backup's tables and the entities that a host can query are all derived from this one definition.
 *
 * The migrations create the tables, with their indexes, checks and triggers. To add a column, add it here and in a
 * new migration: `test/store/entities.test.ts` fails until the two agree.
 *
 * Order matters. Each entity comes after those that it refers to, so a restore can insert them in this order, and
 * the order of entities and columns is part of the backup format.
 */
export const ENTITIES = {
  Roleable: {
    /** Such as `project:7`. The root of the tree is the row `global`. */
    ref: primary(text()),
    /** It tells this roleable from a deleted one that had the same ref. */
    uid: uuid(),
    /** It is null only for `global`. */
    parent: nullable(manyToOne('Roleable')),
    /** The refs from the top of the tree down to this roleable itself, without `global`. */
    path: array('text'),
    /** What conditions see as `resource`. */
    attributes: json<JsonObject>(),
    /** Only a tenant can have a slug. */
    slug: nullable(text()),
    /** Only a tenant can have a name. */
    name: nullable(text()),
    /** The roleables directly below this one. */
    children: oneToMany('Roleable', 'parent'),
    /** The direct members of this roleable, if it is a tenant. */
    members: oneToMany('Member', 'tenant'),
    /** The stored roles that this roleable owns. */
    roles: oneToMany('Role', 'owner'),
    /** The roster entries on this roleable itself, including expired ones. */
    entries: oneToMany('RosterEntry', 'scope'),
    /** The direct grants on this roleable itself, including expired ones. */
    grants: oneToMany('DirectGrant', 'scope'),
  },

  Assignable: {
    ref: primary(text()),
    attributes: json<JsonObject>(),
  },

  Member: {
    /** The tenant that the member belongs to. */
    tenant: primary(manyToOne('Roleable')),
    /** The member's ref, such as `user:ada`. */
    assignable: primary(text()),
  },

  Permission: {
    owner: primary(manyToOne('Roleable')),
    /** The name in the normalized form in which names must be unique. */
    folded: primary(text()),
    name: text(),
    crud: boolean(),
    title: nullable(text()),
    description: nullable(text()),
  },

  Role: {
    /** It starts with `#`, so it cannot be mistaken for the name of a role in the policy. */
    id: primary(text()),
    /** The roleable on and below which the role can be assigned. */
    owner: manyToOne('Roleable'),
    /** The name in the normalized form in which names must be unique. */
    folded: text(),
    /** The name by which the role is assigned. */
    name: text(),
    /** A name to show to people. */
    title: nullable(text()),
    /** An explanation to show to people. */
    description: nullable(text()),
    /** The role's rank, which `atLeast` and the delegation rules compare. */
    level: integer(),
    /** The types of roleable on which the role can be assigned, or null for every type. */
    types: nullable(array('text')),
    /** The roles that it includes: a policy role by its name, and a stored role by its id. */
    includes: array('text'),
    /** The role's own rules that allow a permission. */
    allow: json<readonly Rule[]>(),
    /** The role's own rules that forbid a permission. */
    forbid: json<readonly Rule[]>(),
    /** What conditions see as `role`. */
    attributes: json<JsonObject>(),
    /** Whether the role is a bypass role. */
    bypass: boolean(),
    /** Whether the role suspends whoever holds it. */
    suspends: boolean(),
    /** How many holders without an expiry a scope must keep. */
    minHolders: integer(),
    /** The roster entries of this role, including expired ones. */
    entries: oneToMany('RosterEntry', 'storedRole'),
  },

  RosterEntry: {
    /** The roleable on which the role is held. */
    scope: primary(manyToOne('Roleable')),
    /** The ref of whoever holds the role, such as `user:ada` or `team:core`. */
    assignable: primary(text()),
    /** The name of a role in the policy, or the id of a stored role. */
    role: primary(text()),
    /** The stored role whose id is in `role`, or null for a role of the policy. */
    storedRole: generated(nullable(manyToOne('Role')), `(case when role like '#%' then role end) stored`),
    /** When the entry stops counting, or null for never. An expired row stays until it is pruned. */
    expiresAt: nullable(timestamp()),
    /** When the role was assigned. */
    createdAt: timestamp(),
    /** When the entry last changed. */
    updatedAt: timestamp(),
    /** The ref of the subject who assigned the role, or null for a trusted call. */
    createdBy: nullable(text()),
  },

  DirectGrant: {
    /** The roleable on which the grant applies. */
    scope: primary(manyToOne('Roleable')),
    /** The ref of whoever holds the grant. */
    assignable: primary(text()),
    /** The name of a permission, or a pattern. */
    permission: primary(text()),
    /** Whether the grant allows or denies. */
    effect: text<Effect>(),
    /** The condition that the API calls `when`. */
    condition: nullable(text()),
    /** When the grant stops counting, or null for never. An expired row stays until it is pruned. */
    expiresAt: nullable(timestamp()),
  },

  ApiKey: {
    id: primary(text()),
    hash: text(),
    assignable: text(),
    name: nullable(text()),
    createdAt: timestamp(),
    expiresAt: nullable(timestamp()),
  },

  // The table also has an `xid` column, which the database fills in. It means nothing on another server, so it is
  // no part of a row or a backup.
  Activity: {
    id: primary(identity()),
    at: timestamp(),
    actor: nullable(text()),
    action: text(),
    kind: text<ActivityKind>(),
    scope: text(),
    /** The uid of the scope's realm at the time. */
    realm: uuid(),
    /** The uid of each scope from the realm down to the scope, at the time. */
    path: array('uuid'),
    target: nullable(text()),
    before: nullable(json<JsonObject>()),
    after: nullable(json<JsonObject>()),
  },

  // While a rename has a row here, every write keeps the data under both names in step.
  Rename: {
    kind: primary(text<'ROLE' | 'PERMISSION'>()),
    oldName: primary(text()),
    newName: primary(text()),
  },
} satisfies Record<string, Record<string, Property>>;

export type Entities = typeof ENTITIES;
export type EntityName = keyof Entities;

type IsWritten<Given> = Given extends { autoincrement: true } | { generated: string }
  ? false
  : Given extends Column
    ? true
    : false;

/** A row as Rostra writes it. It lacks the columns that the database fills in, and a foreign key is a string. */
export type EntityRow<Name extends EntityName> = {
  [Key in keyof Entities[Name] as IsWritten<Entities[Name][Key]> extends true ? Key : never]: ColumnValue<
    Entities[Name][Key]
  >;
};

export type RoleableRow = EntityRow<'Roleable'>;
export type MemberRow = EntityRow<'Member'>;
export type PermissionRow = EntityRow<'Permission'>;
export type RoleRow = EntityRow<'Role'>;
export type EntryRow = EntityRow<'RosterEntry'>;
export type GrantRow = EntityRow<'DirectGrant'>;
export type ApiKeyRow = EntityRow<'ApiKey'>;
export type ActivityRow = EntityRow<'Activity'>;
