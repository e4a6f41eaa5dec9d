import type { HolderRecord, ScopeRecord } from '../../engine/records.js';
import type { Rulebook } from '../../engine/compiled-policy.js';
import { Scope } from '../../engine/scope.js';
import { standingOf, type Standing } from '../../engine/assignments.js';
import { subjectOf, type Principal, type Subject } from '../../engine/subject.js';
import { GLOBAL } from '../../model/refs.js';
import type { ApiKeyRecord, Loaded } from './load.js';
import type { Snapshot } from './snapshot.js';

/** What a `Map` and an LRU cache have in common. */
export interface Shelf<Value> {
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
  /** The `tree` of the facts in which that link was last found good. */
  tree?: object;
}

export interface Shelves {
  readonly scopes: Shelf<ScopeSlot>;
  readonly holders: Shelf<HolderRecord>;
  readonly apiKeys: Shelf<Slot<ApiKeyRecord>>;
  readonly slugs: Shelf<Slot<string>>;
}

/**
 * Some of the store's records, all true at one snapshot, so that no answer mixes two moments.
 * Each getter gives undefined when a record that it needs is not here.
 */
export class Facts {
  snapshot: Snapshot | undefined;
  /** Set only on the shared cache, and replaced whenever a scope changes: until then, links need no second look. */
  tree: object | undefined;

  constructor(
    readonly rulebook: Rulebook,
    readonly shelves: Shelves = {
      scopes: new Map(),
      holders: new Map(),
      apiKeys: new Map(),
      slugs: new Map(),
    },
  ) {}

  scope(ref: string): Scope | undefined {
    const slot = this.shelves.scopes.get(ref);
    if (slot === undefined) return undefined;
    if (slot.tree === this.tree && this.tree !== undefined) return slot.scope;
    const path = slot.record?.path;
    const parent = ref === GLOBAL ? null : this.scope((path && path[path.length - 2]) ?? GLOBAL);
    if (parent === undefined) return undefined;
    // The record's ref is the string that holders' entries share, so comparing them compares two pointers.
    if (slot.scope?.parent !== parent)
      slot.scope = new Scope(this.rulebook, slot.record?.ref ?? ref, parent, slot.record);
    slot.tree = this.tree;
    return slot.scope;
  }

  /** The subject with all that it holds, or with `on`, at least what it holds on that scope and above. */
  subject(principal: Principal, now: number, on?: Scope): Subject | undefined {
    return subjectOf(principal, this, now, on);
  }

  standing(principal: Principal, ref: string, now: number): Standing | undefined {
    const scope = this.scope(ref);
    const subject = scope && this.subject(principal, now, scope);
    return subject && standingOf(subject, scope);
  }

  add({ asked, scopes, holders, apiKeys, slugs }: Loaded): void {
    const { shelves } = this;
    const stored = new Map(scopes.map((record) => [record.ref, record]));
    for (const ref of asked.scopes) shelves.scopes.set(ref, { record: stored.get(ref) ?? null });
    for (const holder of holders) shelves.holders.set(holder.ref, holder);
    for (const hash of asked.keyHashes) shelves.apiKeys.set(hash, { record: apiKeys.get(hash) ?? null });
    for (const slug of asked.slugs) shelves.slugs.set(slug, { record: slugs.get(slug) ?? null });
  }

  /** Call it after removing or replacing the record of a scope. */
  treeChanged(): void {
    this.tree &&= {};
  }

  clear(): void {
    for (const shelf of Object.values(this.shelves) as Shelf<unknown>[]) shelf.clear();
  }

  holder(ref: string, on?: Scope): HolderRecord | undefined {
    const holder = this.shelves.holders.get(ref);
    const outdated = holder?.outdated;
    if (outdated === undefined) return holder;
    return on && !on.chain.some((scope) => outdated.has(scope.ref)) ? holder : undefined;
  }
}
