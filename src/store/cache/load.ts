import { FOREVER, type HolderRecord, type ScopeRecord } from '../../engine/records.js';
import { assertDefined } from '../../model/collections.js';
import { RostraError } from '../../model/errors.js';
import { unavailable } from '../db/database-errors.js';
import type { Decoder, HolderJson, PermissionJson, RoleJson, ScopeJson } from './decode.js';
import { Snapshot } from './snapshot.js';
import type { Sql } from '../db/sql.js';

/** The keys of the records to load. */
export interface Keys {
  readonly scopes: readonly string[];
  readonly holders: readonly string[];
  readonly keyHashes: readonly string[];
  readonly slugs: readonly string[];
}

export const NO_KEYS: Keys = { scopes: [], holders: [], keyHashes: [], slugs: [] };

export interface ApiKeyRecord {
  readonly assignable: string;
  readonly until: number;
}

/**
 * The current row of each changed role and permission, by its key in the feed. It is null for one that was
 * deleted.
 */
export type Patches = Readonly<Record<string, RoleJson | PermissionJson | null>>;

/** The result of one load. All of it is true at `snapshot`. */
export interface Loaded {
  readonly requested: Keys;
  readonly snapshot: Snapshot;
  /**
   * What has changed since the given snapshot. It is null if the feed cannot tell, and then anything may have
   * changed.
   */
  readonly changes: readonly string[] | null;
  readonly patches: Patches;
  /**
   * Whether the reading transaction has written anything. If so, the records may show what nobody else may see
   * yet.
   */
  readonly uncommitted: boolean;
  readonly scopes: readonly ScopeRecord[];
  readonly holders: readonly HolderRecord[];
  /** The refs of the groups that those holders are in, at any depth. */
  readonly groups: readonly string[];
  readonly apiKeys: ReadonlyMap<string, ApiKeyRecord>;
  readonly slugs: ReadonlyMap<string, string>;
}

interface LoadJson {
  epoch: string;
  snapshot: string;
  standby: boolean;
  /** It is false while a dump is only partly restored, or if the feed's trigger on the roster is disabled. */
  whole: boolean;
  uncommitted: boolean;
  isolation: string;
  changes: string[] | null;
  patches: Patches | null;
  scopes: ScopeJson[] | null;
  holders: HolderJson[] | null;
  groups: string[] | null;
  keys: [hash: string, assignable: string, until: number | null][] | null;
  slugs: [slug: string, ref: string][] | null;
}

/** Reads the changes since a snapshot, and the requested records, in one statement and from one later snapshot. */
export async function load(
  sql: Sql,
  decoder: Decoder,
  since: Snapshot | undefined,
  requested: Keys,
  inTransaction: boolean,
): Promise<Loaded> {
  const { scopes, holders, keyHashes, slugs } = requested;
  const from = since?.text ?? null;
  // Most requests ask for the changes alone, and each parameter costs them time.
  const [row] = await (requested === NO_KEYS
    ? sql.query<{ load: LoadJson }>(
        'select rostra.load($1::text::pg_snapshot, null, null, null, null, null)',
        [from],
      )
    : sql.query<{ load: LoadJson }>(
        'select rostra.load($1::text::pg_snapshot, $2, $3, $4, $5, $6)',
        [from, scopes, holders, keyHashes, slugs, decoder.policy.groupTypes],
        { long: scopes.length + holders.length > 10_000 },
      ));
  const json = assertDefined(row).load;
  if (json.standby) throw unavailable('it is a standby, which may lag. Connect to the primary');
  if (!json.whole) throw unavailable("it is being restored, or Rostra's triggers are missing or disabled");
  if (inTransaction && json.isolation !== 'read committed') {
    throw new RostraError(
      'BAD_USER_INPUT',
      `Rostra can join only a READ COMMITTED transaction: in a ${json.isolation} one it could miss a revocation.`,
    );
  }
  const snapshot = new Snapshot(json.epoch, json.snapshot);
  return {
    requested,
    snapshot,
    changes: since && snapshot.covers(since) ? json.changes : null,
    patches: json.patches ?? {},
    uncommitted: json.uncommitted,
    scopes: json.scopes?.map((scope) => decoder.scope(scope)) ?? [],
    holders: json.holders?.map((holder) => decoder.holder(holder)) ?? [],
    groups: json.groups ?? [],
    apiKeys: new Map(
      json.keys?.map(([hash, assignable, until]) => [hash, { assignable, until: until ?? FOREVER }]),
    ),
    slugs: new Map(json.slugs),
  };
}
