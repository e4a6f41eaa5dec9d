import { LRUCache } from 'lru-cache';
import type { HolderRecord } from '../../engine/records.js';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import type { JsonObject } from '../../model/json.js';
import { applyChanges } from './apply-changes.js';
import { BoundedCache } from './bounded-cache.js';
import { RecordSet, type ScopeSlot } from './record-set.js';
import type { Loaded } from './load.js';
import type { Snapshot } from './snapshot.js';

/** A load that is under way, with the changes that the cache has taken in meanwhile. */
export interface PendingLoad {
  readonly number: number;
  missed: (readonly string[] | null)[];
}

/** The records that all requests share: bounded in size, and moved forward by every load's changes. */
export class Cache {
  readonly records: RecordSet;
  readonly #pendingLoads = new Set<PendingLoad>();
  readonly #scopes: BoundedCache<ScopeSlot>;
  readonly #holders: BoundedCache<HolderRecord>;
  #started = 0;
  #confirmed = 0;

  constructor(policy: CompiledPolicy, bytes: number) {
    const maxSize = Math.max(1, Math.floor(bytes / 2));
    this.#scopes = new BoundedCache(maxSize, scopeBytes);
    this.#holders = new BoundedCache(maxSize, holderBytes);
    this.records = new RecordSet(policy, {
      scopes: this.#scopes,
      holders: this.#holders,
      apiKeys: new LRUCache({ max: 5000 }),
      slugs: new LRUCache({ max: 20_000 }),
    });
    this.records.treeVersion = {};
  }

  /** An estimate. */
  get bytes(): number {
    return this.#scopes.bytes + this.#holders.bytes;
  }

  /** While this stays the same, every scope and holder that was in the cache still is, unchanged. */
  get invalidationCount(): number {
    return this.#scopes.invalidationCount + this.#holders.invalidationCount;
  }

  /** Stands for this instant. */
  readVersion(): number {
    return this.#started;
  }

  /** Whether a statement that was sent after that instant has brought the cache up to date. */
  isFresh(readVersion: number): boolean {
    return this.#confirmed > readVersion;
  }

  /** Call it before sending a load, and `finishLoad` after, whatever happens. */
  beginLoad(): PendingLoad {
    const pending = { number: ++this.#started, missed: [] };
    this.#pendingLoads.add(pending);
    return pending;
  }

  /** Loads run side by side, and land in any order. The cache stays true at one snapshot throughout. */
  finishLoad(pending: PendingLoad, since: Snapshot | undefined, loaded: Loaded | undefined): void {
    this.#pendingLoads.delete(pending);
    if (loaded === undefined || loaded.uncommitted) return;
    const { records } = this;
    const current = records.snapshot;
    // It was sent after `since` was seen: if it shows less, the database has gone back in time.
    const wentBack = since !== undefined && !loaded.snapshot.covers(since);
    if (current && !wentBack && current.covers(loaded.snapshot)) {
      // The cache is as new as this load, or newer: its records are good unless they changed meanwhile.
      if (!pending.missed.includes(null)) {
        records.add(loaded);
        for (const changes of pending.missed) applyChanges(records, changes);
      }
    } else if (current && !loaded.snapshot.covers(current) && pending.number < this.#confirmed) {
      // A late answer from a server that has since been replaced.
      return;
    } else {
      const bridged = since && current?.covers(since) && loaded.snapshot.covers(current);
      const changes = bridged ? loaded.changes : null;
      applyChanges(records, changes, loaded.patches);
      if (changes?.length !== 0) for (const other of this.#pendingLoads) other.missed.push(changes);
      records.snapshot = loaded.snapshot;
      records.add(loaded);
    }
    this.#confirmed = Math.max(this.#confirmed, pending.number);
  }
}

function jsonBytes(value: JsonObject): number {
  return Object.isFrozen(value) ? 0 : 100 + 4 * JSON.stringify(value).length;
}

function scopeBytes({ record }: ScopeSlot, ref: string): number {
  let bytes = 450 + 2 * ref.length;
  if (record === null) return bytes;
  bytes += 200 + 70 * record.path.length + jsonBytes(record.attributes) + 600 * record.permissions.size;
  for (const { spec } of record.roles.values()) {
    bytes += 1000 + 250 * (spec.allow.length + spec.forbid.length) + jsonBytes(spec.attributes);
  }
  return bytes;
}

function holderBytes({ ref, attributes, entries, grants, memberships }: HolderRecord): number {
  let bytes = 500 + 2 * ref.length + 100 * memberships.length + jsonBytes(attributes);
  for (const [scope, held] of entries) bytes += 100 + scope.length + 100 * held.length;
  for (const [scope, held] of grants) {
    for (const grant of held) bytes += 250 + scope.length + (grant.when?.length ?? 0);
  }
  return bytes;
}
