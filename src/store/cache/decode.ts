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

const MAX_POOLED = 10_000;

/** Gives one object for all that have the same key. When it is full it starts again, which only costs some sharing. */
class Pool<Value> {
  readonly #values = new Map<string, Value>();

  share(key: string, value: Value): Value {
    const known = this.#values.get(key);
    if (known !== undefined) return known;
    if (this.#values.size >= MAX_POOLED) this.#values.clear();
    this.#values.set(key, value);
    return value;
  }
}

/**
 * Most holders hold the same few things, and share the objects that say so: that is less memory, and a check finds
 * them in the processor's cache. A pool outlives changes, so its key must say all that its value does.
 */
export class Decoder {
  readonly #refs = new Pool<string>();
  readonly #soleEntries = new Pool<readonly EntryRecord[]>();
  readonly #soleMemberships = new Pool<readonly Membership[]>();

  constructor(readonly policy: CompiledPolicy) {}

  scope([ref, uid, path, attributes, slug, name, roles, permissions]: ScopeJson): ScopeRecord {
    return {
      ref: this.#refs.share(ref, ref),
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
      const isPlain = !others && until === FOREVER && !entry.suspends;
      entriesOn.set(this.#refs.share(on, on), isPlain ? this.#soleEntries.share(role, list) : list);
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
      memberships: this.#shared(memberships),
      outdated: undefined,
    };
  }

  #shared(memberships: readonly Membership[]): readonly Membership[] {
    const [first, second] = memberships;
    if (second !== undefined || (first && first.until !== FOREVER)) return memberships;
    return this.#soleMemberships.share(first?.group ?? '', memberships);
  }
}
