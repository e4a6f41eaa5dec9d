import { GLOBAL } from '../../model/refs.js';
import type { RecordSet, RecordMap } from './record-set.js';
import type { Keys } from './load.js';

/** The records that a caller needs. The scopes above each scope, and the groups of each holder, are included. */
export interface NeededRecords extends Partial<Keys> {
  /**
   * Whether the holders must be up to date on every scope. Otherwise these scopes, and those above them, are
   * enough.
   */
  readonly whole?: boolean;
}

export interface Missing extends Keys {
  readonly count: number;
  /** Whether anything was copied from `fallback`. */
  readonly usedFallback: boolean;
}

/**
 * Returns the keys of the needed records that `records` lacks, after copying into it those that `fallback` has.
 * With `all`, it returns the keys of the records that are present too.
 */
export function findMissing(
  records: RecordSet,
  needed: NeededRecords,
  fallback: RecordSet | undefined,
  all: boolean,
): Missing {
  const missing = {
    scopes: [] as string[],
    holders: [] as string[],
    keyHashes: [] as string[],
    slugs: [] as string[],
    count: 0,
    usedFallback: false,
  };
  const find = <Value>(
    own: RecordMap<Value>,
    spare: RecordMap<Value> | undefined,
    key: string,
    list: string[],
    isUsable?: (value: Value) => boolean,
  ): Value | undefined => {
    let value = own.get(key);
    if (value === undefined && (value = spare?.get(key)) !== undefined) {
      own.set(key, value);
      missing.usedFallback = true;
    }
    if (all || value === undefined || isUsable?.(value) === false) list.push(key);
    return value;
  };
  const own = records.maps;
  const spare = fallback?.maps;

  // Each set grows during its loop, which so reaches every ancestor and every group.
  const scopes = new Set(needed.scopes).add(GLOBAL);
  for (const ref of scopes) {
    for (const above of find(own.scopes, spare?.scopes, ref, missing.scopes)?.record?.path ?? [])
      scopes.add(above);
  }
  const holders = new Set(needed.holders);
  for (const ref of holders) {
    const holder = find(
      own.holders,
      spare?.holders,
      ref,
      missing.holders,
      ({ outdated }) =>
        outdated === undefined || (!needed.whole && ![...outdated].some((scope) => scopes.has(scope))),
    );
    for (const { group } of holder?.memberships ?? []) holders.add(group);
  }
  for (const hash of needed.keyHashes ?? []) find(own.apiKeys, spare?.apiKeys, hash, missing.keyHashes);
  for (const slug of needed.slugs ?? []) find(own.slugs, spare?.slugs, slug, missing.slugs);

  missing.count =
    missing.scopes.length + missing.holders.length + missing.keyHashes.length + missing.slugs.length;
  return missing;
}
