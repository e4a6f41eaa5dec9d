import { EntitySchema } from '@mikro-orm/core';
import type { JsonObject } from '../../model/json.js';
import type { ActivityKind, Effect, Rule } from '../../model/results.js';

export interface RoleableRow {
  ref: string;
  uid: string;
  parent: string | null;
  path: readonly string[];
  attributes: JsonObject;
  slug: string | null;
  name: string | null;
}

export interface AssignableRow {
  ref: string;
  attributes: JsonObject;
}

export interface MemberRow {
  tenant: string;
  assignable: string;
}

export interface PermissionRow {
  owner: string;
  folded: string;
  name: string;
  crud: boolean;
  title: string | null;
  description: string | null;
}

export interface RoleRow {
  id: string;
  owner: string;
  folded: string;
  name: string;
  title: string | null;
  description: string | null;
  level: number;
  types: readonly string[] | null;
  includes: readonly string[];
  allow: readonly Rule[];
  forbid: readonly Rule[];
  attributes: JsonObject;
  bypass: boolean;
  suspends: boolean;
  minHolders: number;
}

export interface EntryRow {
  scope: string;
  assignable: string;
  role: string;
  expiresAt: Date | null;
  createdAt: Date;
  updatedAt: Date;
  createdBy: string | null;
}

export interface GrantRow {
  scope: string;
  assignable: string;
  permission: string;
  effect: Effect;
  condition: string | null;
  expiresAt: Date | null;
}

export interface ApiKeyRow {
  id: string;
  hash: string;
  assignable: string;
  name: string | null;
  createdAt: Date;
  expiresAt: Date | null;
}

export interface ActivityRow {
  at: Date;
  actor: string | null;
  action: string;
  kind: ActivityKind;
  scope: string;
  /** The uids of the scope's realm, and of each scope from there down to it, at the time. */
  realm: string;
  path: readonly string[];
  target: string | null;
  before: JsonObject | null;
  after: JsonObject | null;
}

/** The users' data, in an order in which it can be inserted. */
export interface Rows {
  Roleable: RoleableRow;
  Assignable: AssignableRow;
  Member: MemberRow;
  Permission: PermissionRow;
  Role: RoleRow;
  RosterEntry: EntryRow;
  DirectGrant: GrantRow;
  ApiKey: ApiKeyRow;
  Activity: ActivityRow;
}

export type EntityName = keyof Rows;

const text = { type: 'text' } as const;
const json = { type: 'json', columnType: 'jsonb' } as const;
const flag = { type: 'boolean' } as const;
const integer = { type: 'integer' } as const;
const time = { type: 'datetime', columnType: 'timestamptz' } as const;
const uuid = { type: 'uuid' } as const;
const texts = { type: 'string[]', columnType: 'text[]' } as const;
const key = { ...text, primary: true } as const;
const optional = <Property>(property: Property): Property & { nullable: true } => ({
  ...property,
  nullable: true,
});

function entity(name: EntityName, properties: Record<string, object>): EntitySchema {
  return new EntitySchema({ name, properties } as ConstructorParameters<typeof EntitySchema>[0]);
}

/**
 * The columns and keys from which every insert and delete is built. The migrations hold the constraints,
 * indexes and triggers. MikroORM writes into these objects, so each ORM gets its own.
 */
export function defineEntities(): EntitySchema[] {
  return [
    entity('Roleable', {
      ref: key,
      uid: uuid,
      parent: optional(text),
      path: texts,
      attributes: json,
      slug: optional(text),
      name: optional(text),
    }),
    entity('Assignable', { ref: key, attributes: json }),
    entity('Member', { tenant: key, assignable: key }),
    entity('Permission', {
      owner: key,
      folded: key,
      name: text,
      crud: flag,
      title: optional(text),
      description: optional(text),
    }),
    entity('Role', {
      id: key,
      owner: text,
      folded: text,
      name: text,
      title: optional(text),
      description: optional(text),
      level: integer,
      types: optional(texts),
      includes: texts,
      allow: json,
      forbid: json,
      attributes: json,
      bypass: flag,
      suspends: flag,
      minHolders: integer,
    }),
    entity('RosterEntry', {
      scope: key,
      assignable: key,
      role: key,
      expiresAt: optional(time),
      createdAt: time,
      updatedAt: time,
      createdBy: optional(text),
    }),
    entity('DirectGrant', {
      scope: key,
      assignable: key,
      permission: key,
      effect: text,
      condition: optional(text),
      expiresAt: optional(time),
    }),
    entity('ApiKey', {
      id: key,
      hash: text,
      assignable: text,
      name: optional(text),
      createdAt: time,
      expiresAt: optional(time),
    }),
    entity('Activity', {
      id: { type: 'bigint', columnType: 'bigint', primary: true, autoincrement: true },
      at: time,
      actor: optional(text),
      action: text,
      kind: text,
      scope: text,
      realm: uuid,
      path: { type: 'string[]', columnType: 'uuid[]' },
      target: optional(text),
      before: optional(json),
      after: optional(json),
    }),
  ];
}
