import type { JsonObject } from '../model/json.js';
import type { Effect } from '../model/results.js';
import type { PermissionSpec } from '../policy/types.js';
import type { DefinedRole } from './defined-role.js';

/** The `until` of something that never expires. All times in the engine are milliseconds since 1970. */
export const FOREVER = Infinity;

/** A stored scope, with the roles and permissions that it owns. */
export interface ScopeRecord {
  readonly ref: string;
  /** Tells a deleted roleable from a later one that has the same ref. */
  readonly uid: string;
  /** The refs from the top of the tree down to this scope, including its own and without `global`. */
  readonly path: readonly string[];
  readonly attributes: JsonObject;
  readonly slug: string | null;
  readonly name: string | null;
  /** The keys are role ids. */
  readonly roles: ReadonlyMap<string, DefinedRole>;
  /** The keys are names after `foldName`. */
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

/** Everything that one assignable holds directly, including what has expired. */
export interface HolderRecord {
  readonly ref: string;
  readonly attributes: JsonObject;
  readonly entries: ByScope<readonly EntryRecord[]>;
  /** The keys are the refs of scopes. */
  readonly grants: ReadonlyMap<string, readonly GrantRecord[]>;
  /**
   * A one-word Bloom filter of the scopes in `entries` and `grants`: the bitwise OR of their
   * `hashToBloomBit`.
   *
   * A holder has nothing on most of the scopes that a check visits. If `bloomMask & scope.bloomBit` is 0,
   * that is certain, and the check skips the map look-ups. If it is not 0, the holder may or may not have
   * something there.
   *
   * An extra bit only costs time, but a missing bit hides assignments, including denies. Code that adds
   * entries or grants to a record must set their bits, or use `FULL_BLOOM_MASK`.
   */
  readonly bloomMask: number;
  /**
   * The groups that it is directly in: its tenants, and groups on which it has an entry that does not
   * suspend.
   */
  readonly memberships: readonly Membership[];
  /** The scopes on which `entries` and `grants` are out of date. The record is still right for all others. */
  readonly outdated: ReadonlySet<string> | undefined;
}

/** A mask with every bit set, so that no stored scope is skipped. */
export const FULL_BLOOM_MASK = -1;

/**
 * Returns a scope's bit in `HolderRecord.bloomMask`, chosen by a hash of its ref. Only 30 bits are used, so
 * that V8 can store a mask as a small integer.
 */
export function hashToBloomBit(ref: string): number {
  let hash = 0;
  for (let index = 0; index < ref.length; index++) hash = Math.imul(hash ^ ref.charCodeAt(index), 0x01000193);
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
