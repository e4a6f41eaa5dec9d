import { LRUCache } from 'lru-cache';
import type { DefinedRole } from '../../engine/defined-role.js';
import { entryMakesMember, tenantsHaveMembers } from '../../engine/membership.js';
import {
  FOREVER,
  hashToBloomBit,
  type EntryRecord,
  type GrantRecord,
  type HolderRecord,
  type Membership,
  type ScopeRecord,
} from '../../engine/records.js';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { groupBy } from '../../model/collections.js';
import type { JsonObject } from '../../model/json.js';
import type { Effect } from '../../model/results.js';
import type { PermissionSpec } from '../../policy/types.js';
import { decodeRoleRow, type RowJson } from '../tables/row-json.js';
import { compact } from './small-map.js';

export type RoleJson = RowJson<'Role'>;
export type PermissionJson = RowJson<'Permission'>;

/** A scope as the SQL function `load` returns it. Arrays are shorter to send and faster to parse than objects. */
export type ScopeJson = [
  ref: string,
  uid: string,
  path: string[],
  attributes: JsonObject,
  slug: string | null,
  name: string | null,
  roles: RoleJson[] | null,
  permissions: PermissionJson[] | null,
];

/** A holder as the SQL function `load` returns it. `suspends` is null for an entry of a policy role. */
export type HolderJson = [
  ref: string,
  attributes: JsonObject | null,
  tenants: string[] | null,
  entries: [on: string, role: string, until: number | null, suspends: boolean | null][] | null,
  grants:
    [on: string, permission: string, effect: Effect, when: string | null, until: number | null][] | null,
];

/** Most records have no attributes, grants, roles or permissions, and share these. */
const NONE: ReadonlyMap<never, never> = new Map<never, never>();
const NO_ATTRIBUTES: JsonObject = Object.freeze({});

export function decodeRole(policy: CompiledPolicy, json: RoleJson): DefinedRole {
  const { id, owner, folded, ...spec } = decodeRoleRow(json);
  return policy.defineRole(id, owner, spec);
}

export function decodePermission({ name, crud, title, description }: PermissionJson): PermissionSpec {
  return { name, crud, title, description };
}

/** Returns a function that gives the same object again for a key that it has seen lately. */
function createInterner<Value extends object | string>(): (key: string, value: Value) => Value {
  const values = new LRUCache<string, Value>({ max: 10_000 });
  return (key, value) => {
    const known = values.get(key);
    if (known === undefined) values.set(key, value);
    return known ?? value;
  };
}

/**
 * Turns the JSON of a load into records. Most holders hold the same few things, so they share the objects that say
 * so. A check then finds those in the processor's cache: without the sharing, `checkMany` is a quarter slower.
 *
 * Shared objects outlive changes to the data, so a key must determine the whole of its value.
 */
export class Decoder {
  readonly #internRef = createInterner<string>();
  readonly #internEntries = createInterner<readonly EntryRecord[]>();
  readonly #internMemberships = createInterner<readonly Membership[]>();

  constructor(readonly policy: CompiledPolicy) {}

  scope([ref, uid, path, attributes, slug, name, roles, permissions]: ScopeJson): ScopeRecord {
    return {
      ref: this.#internRef(ref, ref),
      uid,
      path,
      attributes: Object.keys(attributes).length > 0 ? attributes : NO_ATTRIBUTES,
      slug,
      name,
      roles: roles ? new Map(roles.map((role) => [role.id, decodeRole(this.policy, role)])) : NONE,
      permissions: permissions
        ? new Map(permissions.map((row) => [row.folded, decodePermission(row)]))
        : NONE,
    };
  }

  holder([ref, attributes, tenants, entries, grants]: HolderJson): HolderRecord {
    const { policy } = this;
    const memberships: Membership[] = [];
    if (tenantsHaveMembers(policy))
      for (const group of tenants ?? []) memberships.push({ group, until: FOREVER });
    let bloomMask = 0;
    const entriesOn = new Map<string, readonly EntryRecord[]>();
    for (const [on, role, expiry, storedSuspends] of entries ?? []) {
      const until = expiry ?? FOREVER;
      // The query gives the flag of a stored role. A policy role is undefined here if the policy has lost it.
      const definition = storedSuspends === null ? policy.roles.get(role) : { suspends: storedSuspends };
      if (entryMakesMember(policy, on, definition)) memberships.push({ group: on, until });
      const entry = { role, suspends: definition?.suspends ?? false, until };
      const others = entriesOn.get(on);
      const list = others ? [...others, entry] : [entry];
      // A single, lasting entry that does not suspend is determined by its role alone.
      const isPlain = !others && until === FOREVER && !entry.suspends;
      entriesOn.set(this.#internRef(on, on), isPlain ? this.#internEntries(role, list) : list);
      bloomMask |= hashToBloomBit(on);
    }
    const granted = grants?.map(([on, permission, effect, when, until]): GrantRecord => {
      bloomMask |= hashToBloomBit(on);
      return { on, permission, effect, when, until: until ?? FOREVER };
    });
    return {
      ref,
      attributes: attributes ?? NO_ATTRIBUTES,
      entries: entries ? compact(entriesOn) : NONE,
      grants: granted ? groupBy(granted, ({ on }) => on) : NONE,
      bloomMask,
      memberships: this.#shareMemberships(memberships),
      outdated: undefined,
    };
  }

  #shareMemberships(memberships: readonly Membership[]): readonly Membership[] {
    const [first, second] = memberships;
    if (second !== undefined || (first && first.until !== FOREVER)) return memberships;
    return this.#internMemberships(first?.group ?? '', memberships);
  }
}
