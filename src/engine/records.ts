import type { JsonObject } from '../model/json.js';
import type { Effect } from '../model/results.js';
import type { PermissionSpec } from '../policy/types.js';
import type { DefinedRole } from './defined-role.js';

/** Times are milliseconds since 1970. What has no expiry lasts until this. */
export const FOREVER = Infinity;

/** A stored scope, with the roles and permissions that it owns. */
export interface ScopeRecord {
  readonly ref: string;
  /** Differs between a deleted roleable and a later one of the same ref. */
  readonly uid: string;
  /** From the top of the tree down to itself. `global` is left out. */
  readonly path: readonly string[];
  readonly attributes: JsonObject;
  readonly slug: string | null;
  readonly name: string | null;
  /** By id. */
  readonly roles: ReadonlyMap<string, DefinedRole>;
  /** By folded name. */
  readonly permissions: ReadonlyMap<string, PermissionSpec>;
}

export interface EntryRecord {
  /** A policy role's name, or a stored role's id. */
  readonly role: string;
  readonly suspends: boolean;
  readonly until: number;
}

export interface GrantRecord {
  readonly on: string;
  readonly permission: string;
  readonly effect: Effect;
  readonly when: string | null;
  readonly until: number;
}

export interface Membership {
  readonly group: string;
  readonly until: number;
}

/** A map whose keys are the refs of scopes. */
export interface ByScope<Value> extends Iterable<[string, Value]> {
  get(ref: string): Value | undefined;
  has(ref: string): boolean;
  keys(): Iterable<string>;
}

/** All that one assignable holds itself, expired or not. */
export interface HolderRecord {
  readonly ref: string;
  readonly attributes: JsonObject;
  readonly entries: ByScope<readonly EntryRecord[]>;
  /** By scope. */
  readonly grants: ReadonlyMap<string, readonly GrantRecord[]>;
  /** The marks of all those scopes together: one `&` rules most others out. */
  readonly bloomMask: number;
  /** Its tenants, and the groups on which it has an entry that does not suspend. */
  readonly memberships: readonly Membership[];
  /** Scopes on which `entries` and `grants` are out of date. */
  readonly outdated: ReadonlySet<string> | undefined;
}

/** Rules no scope out. */
export const FULL_BLOOM_MASK = -1;

/** One of 30 bits, chosen by a hash of the ref. */
export function hashToBloomBit(ref: string): number {
  let hash = 0;
  for (let at = 0; at < ref.length; at++) hash = Math.imul(hash ^ ref.charCodeAt(at), 0x01000193);
  return 1 << ((hash >>> 0) % 30);
}

export function emptyHolder(ref: string, attributes: JsonObject = {}): HolderRecord {
  return {
    ref,
    attributes,
    entries: new Map(),
    grants: new Map(),
    bloomMask: 0,
    memberships: [],
    outdated: undefined,
  };
}
