import DataLoader from 'dataloader';
import type { Principal } from '../engine/subject.js';
import { getOrAdd } from '../model/collections.js';
import { unauthenticated } from '../model/refusal.js';
import type { NeededRecords } from '../store/cache/missing.js';
import type { RecordSet } from '../store/cache/record-set.js';
import type { Sql } from '../store/db/sql.js';
import type { HostTransaction } from '../store/store.js';
import type { Runtime } from './runtime.js';

/** Who a call is made by. */
export interface Identity {
  /**
   * The subject, then the service's key that acts on its behalf, if there is one. A call needs the rights of each.
   * It is empty for a trusted call, and null for an anonymous one.
   */
  readonly principals: readonly Principal[] | null;
  /** The tenant that the request chose. It gives no right. */
  readonly tenant?: string | null | undefined;
  /** From this instant on, the caller is anonymous. */
  readonly expiresAt?: number | undefined;
  /** True when the only principal is an API key. A key may act for a subject, and a person never may. */
  readonly isKey?: boolean | undefined;
}

export const TRUSTED: Identity = { principals: [] };

/** Who is calling, and how fresh their answers must be. It lasts for one request. */
export class Caller {
  #readVersion: number | undefined;
  /** The store's count of writes when the read version was taken. */
  #writes = 0;
  #loaders: Map<string, unknown> | undefined;

  constructor(
    readonly runtime: Runtime,
    readonly identity: Identity,
    /** A transaction of the host's. When it is given, every read and write runs in it. */
    readonly transaction?: HostTransaction,
  ) {}

  get isAnonymous(): boolean {
    const { principals, expiresAt } = this.identity;
    return principals === null || (expiresAt !== undefined && expiresAt <= this.runtime.now());
  }

  /** It throws for an anonymous caller, so that no operation can mistake one for a trusted caller. */
  get principals(): readonly Principal[] {
    if (this.isAnonymous) throw unauthenticated();
    return this.identity.principals as readonly Principal[];
  }

  /** It is null for an anonymous caller, and for a trusted one. */
  get subject(): string | null {
    return this.isAnonymous ? null : (this.identity.principals?.[0]?.ref ?? null);
  }

  /** The principal for a check about `ref`. The session's roles and claims count only when that is the caller. */
  principalFor(ref: string): Principal {
    return this.principals.find((principal) => principal.ref === ref) ?? { ref };
  }

  /**
   * Records may be used only if a statement sent after this version has confirmed them. It is taken at the caller's
   * first read, and again after each write of this process, so that a request sees its own writes.
   */
  get readVersion(): number {
    const { store } = this.runtime;
    if (this.#readVersion === undefined || this.#writes !== store.writes) {
      this.#readVersion = store.recordLoader.cache.readVersion();
      this.#writes = store.writes;
    }
    return this.#readVersion;
  }

  /** Whether the shared cache may answer without a statement. */
  get isFresh(): boolean {
    return this.transaction === undefined && this.runtime.store.recordLoader.cache.isFresh(this.readVersion);
  }

  /**
   * Guesses whether a read that starts with this subject and scope will find everything in the cache. If so, it is
   * worth fetching the changes alone. If not, a load is needed anyway, and it brings the changes along.
   */
  looksCached(subject: unknown, on: unknown): boolean {
    const { holders, scopes } = this.runtime.store.recordLoader.cache.records.maps;
    return (
      !this.transaction && !this.isAnonymous && !!holders.get(subject as string) && !!scopes.get(on as string)
    );
  }

  /** Makes the next read confirm the cache with the database again. */
  refresh(): void {
    this.#readVersion = undefined;
  }

  /** The same request under another identity. It keeps the read version, so the cache is not confirmed twice. */
  as(identity: Identity): Caller {
    const caller = new Caller(this.runtime, identity, this.transaction);
    caller.#readVersion = this.#readVersion;
    caller.#writes = this.#writes;
    return caller;
  }

  /** Loads records that are fresh enough for this caller, all from one snapshot. */
  async loadRecords(needed: NeededRecords): Promise<RecordSet> {
    const { recordLoader } = this.runtime.store;
    return this.transaction
      ? recordLoader.loadRecordsWithin(await this.sql(), needed)
      : recordLoader.loadRecords(needed, this.readVersion);
  }

  /** Where this caller's statements run: in the host's transaction, or else on the pool. */
  async sql(): Promise<Sql> {
    const { database } = this.runtime.store;
    return this.transaction ? database.within(this.transaction) : database;
  }

  /** Joins the calls of one tick that share a name into one call of `load`. Nothing is kept after that tick. */
  batched<Value>(
    name: string,
    key: string,
    load: (keys: readonly string[]) => Promise<Value[]>,
  ): Promise<Value> {
    const loaders = (this.#loaders ??= new Map()) as Map<string, DataLoader<string, Value>>;
    const once = (keys: readonly string[]): Promise<Value[]> => {
      loaders.delete(name);
      return load(keys);
    };
    return getOrAdd(loaders, name, () => new DataLoader(once)).load(key);
  }
}
