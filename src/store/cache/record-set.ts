import type { HolderRecord, ScopeRecord } from '../../engine/records.js';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { Scope } from '../../engine/scope.js';
import { collectAssignments, type EffectiveAssignments } from '../../engine/assignments.js';
import { resolveSubject, type Principal, type ResolvedSubject } from '../../engine/subject.js';
import { GLOBAL } from '../../model/refs.js';
import type { ApiKeyRecord, Loaded } from './load.js';
import type { Snapshot } from './snapshot.js';

/** What a `Map` and an LRU cache have in common. */
export interface RecordMap<Value> {
  get(key: string): Value | undefined;
  set(key: string, value: Value): unknown;
  delete(key: string): unknown;
  clear(): void;
}

/** A null `record` says that nothing is stored under that key. */
export interface Slot<Record> {
  readonly record: Record | null;
}

export interface ScopeSlot extends Slot<ScopeRecord> {
  /** The record linked to those above it. It is made anew when its parent is. */
  scope?: Scope;
  /** The `treeVersion` of the facts in which that link was last found good. */
  treeVersion?: object;
}

export interface RecordMaps {
  readonly scopes: RecordMap<ScopeSlot>;
  readonly holders: RecordMap<HolderRecord>;
  readonly apiKeys: RecordMap<Slot<ApiKeyRecord>>;
  readonly slugs: RecordMap<Slot<string>>;
}

/**
 * Some of the store's records, all true at one snapshot, so that no answer mixes two moments.
 * Each getter gives undefined when a record that it needs is not here.
 */
export class RecordSet {
  snapshot: Snapshot | undefined;
  /** Set only on the shared cache, and replaced whenever a scope changes: until then, links need no second look. */
  treeVersion: object | undefined;

  constructor(
    readonly policy: CompiledPolicy,
    readonly maps: RecordMaps = {
      scopes: new Map(),
      holders: new Map(),
      apiKeys: new Map(),
      slugs: new Map(),
    },
  ) {}

  scope(ref: string): Scope | undefined {
    const slot = this.maps.scopes.get(ref);
    if (slot === undefined) return undefined;
    if (slot.treeVersion === this.treeVersion && this.treeVersion !== undefined) return slot.scope;
    const path = slot.record?.path;
    const parent = ref === GLOBAL ? null : this.scope((path && path[path.length - 2]) ?? GLOBAL);
    if (parent === undefined) return undefined;
    // The record's ref is the string that holders' entries share, so comparing them compares two pointers.
    if (slot.scope?.parent !== parent)
      slot.scope = new Scope(this.policy, slot.record?.ref ?? ref, parent, slot.record);
    slot.treeVersion = this.treeVersion;
    return slot.scope;
  }

  /** The subject with all that it holds, or with `on`, at least what it holds on that scope and above. */
  subject(principal: Principal, now: number, on?: Scope): ResolvedSubject | undefined {
    return resolveSubject(principal, this, now, on);
  }

  assignments(principal: Principal, ref: string, now: number): EffectiveAssignments | undefined {
    const scope = this.scope(ref);
    const subject = scope && this.subject(principal, now, scope);
    return subject && collectAssignments(subject, scope);
  }

  add({ requested, scopes, holders, apiKeys, slugs }: Loaded): void {
    const { maps } = this;
    const stored = new Map(scopes.map((record) => [record.ref, record]));
    for (const ref of requested.scopes) maps.scopes.set(ref, { record: stored.get(ref) ?? null });
    for (const holder of holders) maps.holders.set(holder.ref, holder);
    for (const hash of requested.keyHashes) maps.apiKeys.set(hash, { record: apiKeys.get(hash) ?? null });
    for (const slug of requested.slugs) maps.slugs.set(slug, { record: slugs.get(slug) ?? null });
  }

  /** Call it after removing or replacing the record of a scope. */
  invalidateLinks(): void {
    this.treeVersion &&= {};
  }

  clear(): void {
    for (const map of Object.values(this.maps) as RecordMap<unknown>[]) map.clear();
  }

  holder(ref: string, on?: Scope): HolderRecord | undefined {
    const holder = this.maps.holders.get(ref);
    const outdated = holder?.outdated;
    if (outdated === undefined) return holder;
    return on && !on.chain.some((scope) => outdated.has(scope.ref)) ? holder : undefined;
  }
}
