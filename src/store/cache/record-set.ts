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
  /** The record, linked to the scopes above it. It is rebuilt whenever its parent has been. */
  scope?: Scope;
  /** The `treeVersion` of the record set at which that link was last found valid. */
  treeVersion?: object;
}

export interface RecordMaps {
  readonly scopes: RecordMap<ScopeSlot>;
  readonly holders: RecordMap<HolderRecord>;
  readonly apiKeys: RecordMap<Slot<ApiKeyRecord>>;
  readonly slugs: RecordMap<Slot<string>>;
}

/**
 * Some of the store's records, all true at one snapshot, so that no decision mixes two moments. Each getter
 * returns undefined if a record that it needs is not here.
 */
export class RecordSet {
  snapshot: Snapshot | undefined;
  /**
   * Only the shared cache sets this. It is replaced whenever a scope changes, and until then no link needs
   * checking again.
   */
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

  /**
   * Returns the subject with all that it holds. With `on`, it is only sure to be up to date on that scope and
   * above.
   */
  subject(principal: Principal, now: number, on?: Scope): ResolvedSubject | undefined {
    return resolveSubject(principal, this, now, on);
  }

  assignments(principal: Principal, ref: string, now: number): EffectiveAssignments | undefined {
    const scope = this.scope(ref);
    const subject = scope && this.subject(principal, now, scope);
    return subject && collectAssignments(subject, scope);
  }

  /** Adds the records of a load. A key that was requested and not found is stored as absent. */
  add({ requested, scopes, holders, apiKeys, slugs }: Loaded): void {
    const { maps } = this;
    const stored = new Map(scopes.map((record) => [record.ref, record]));
    for (const ref of requested.scopes) maps.scopes.set(ref, { record: stored.get(ref) ?? null });
    for (const holder of holders) maps.holders.set(holder.ref, holder);
    for (const hash of requested.keyHashes) maps.apiKeys.set(hash, { record: apiKeys.get(hash) ?? null });
    for (const slug of requested.slugs) maps.slugs.set(slug, { record: slugs.get(slug) ?? null });
  }

  /** Call this after removing or replacing the record of a scope. */
  invalidateLinks(): void {
    this.treeVersion &&= {};
  }

  clear(): void {
    for (const map of Object.values(this.maps) as RecordMap<unknown>[]) map.clear();
  }

  /**
   * Returns a holder, unless it is out of date on `on` or above. Without `on`, it must be up to date
   * everywhere.
   */
  holder(ref: string, on?: Scope): HolderRecord | undefined {
    const holder = this.maps.holders.get(ref);
    const outdated = holder?.outdated;
    if (outdated === undefined) return holder;
    return on && !on.chain.some((scope) => outdated.has(scope.ref)) ? holder : undefined;
  }
}
