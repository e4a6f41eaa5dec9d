import { assertDefined } from '../../model/collections.js';
import { RostraError } from '../../model/errors.js';
import type { Rename } from '../queries/renames.js';
import { LONG, type Sql } from './sql.js';

const EVERYTHING = '*';

export interface LockRequest {
  /** Scopes in whose realms rows will change. Those that are not stored lock nothing. */
  readonly written?: readonly string[];
  /** Scopes in whose realms nothing may change meanwhile. */
  readonly read?: readonly string[];
  /** Blocks every other write. It is for a change to something that all realms depend on. */
  readonly everything?: boolean;
}

/** Thrown when another transaction holds a realm's lock, and this attempt was told not to wait. */
export class RealmBusy extends RostraError {
  constructor(readonly realm: string) {
    super('UNAVAILABLE', 'Another write holds the lock.');
  }
}

/**
 * One transaction's locks. Writes in one realm (a top-level tenant, another top-level roleable, or `global`)
 * run one after another, so each sees all that the last one did. Writes in different realms do not wait for
 * each other.
 */
export class Locks {
  /** The renames under way. They cannot change while any lock is held. */
  renames: readonly Rename[] = [];
  /** For each locked realm, whether the lock is exclusive. */
  readonly #held = new Map<string, boolean>();

  constructor(
    private readonly sql: Sql,
    private readonly wait: boolean,
  ) {}

  holds(realm: string, exclusive: boolean): boolean {
    return (
      this.#held.get(EVERYTHING) === true ||
      (exclusive ? this.#held.get(realm) === true : this.#held.has(realm))
    );
  }

  async take({ written = [], read = [], everything = false }: LockRequest): Promise<void> {
    const [row] = await this.sql.query<{
      taken: [string, boolean][];
      busy: string | null;
      renames: Rename[] | null;
    }>(
      'select taken, busy, renames from rostra.lock($1, $2, $3, $4)',
      [written, read, everything, this.wait],
      this.wait ? LONG : undefined,
    );
    const { taken, busy, renames } = assertDefined(row);
    if (busy !== null) throw new RealmBusy(busy);
    this.renames = renames ?? [];
    for (const [realm, exclusive] of taken)
      this.#held.set(realm, exclusive || this.#held.get(realm) === true);
  }
}
