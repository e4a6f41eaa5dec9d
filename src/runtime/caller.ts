import DataLoader from 'dataloader';
import type { Principal } from '../engine/subject.js';
import { getOrAdd } from '../model/collections.js';
import { unauthenticated } from '../model/refusal.js';
import type { RecordSet } from '../store/cache/record-set.js';
import type { NeededRecords } from '../store/cache/missing.js';
import type { Sql } from '../store/db/sql.js';
import type { HostTransaction } from '../store/store.js';
import type { Runtime } from './runtime.js';

export interface Identity {
  /**
   * The subject, then whoever acts on its behalf, such as a service's key. A call needs the rights of each.
   * Empty for a trusted call; null when anonymous.
   */
  readonly principals: readonly Principal[] | null;
  readonly tenant?: string | null | undefined;
  readonly expiresAt?: number | undefined;
  /** True when its one principal is an API key's, which may act for a subject. A person never may. */
  readonly isKey?: boolean | undefined;
}

export const TRUSTED: Identity = { principals: [] };

/** Who is calling, and how fresh their answers must be. It lasts one request. */
export class Caller {
  #readVersion: number | undefined;
  #writes = 0;
  #loaders: Map<string, unknown> | undefined;

  constructor(
    readonly runtime: Runtime,
    readonly identity: Identity,
    /** A transaction of the host's, in which every read and write then runs. */
    readonly transaction?: HostTransaction,
  ) {}

  get isAnonymous(): boolean {
    const { principals, expiresAt } = this.identity;
    return principals === null || (expiresAt !== undefined && expiresAt <= this.runtime.now());
  }

  /** Throws for an anonymous caller, so that no operation can mistake one for a trusted one. */
  get principals(): readonly Principal[] {
    if (this.isAnonymous) throw unauthenticated();
    return this.identity.principals as readonly Principal[];
  }

  get subject(): string | null {
    return this.isAnonymous ? null : (this.identity.principals?.[0]?.ref ?? null);
  }

  /** The caller's own roles and claims count when the question is about them. */
  principalFor(ref: string): Principal {
    return this.principals.find((principal) => principal.ref === ref) ?? { ref };
  }

  /** Facts must be newer than this: the caller's first question, or the last write of this process. */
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
   * Whether a read that starts with this subject and scope is likely to find all in the cache. A load brings the
   * cache up to date anyway, so only then is it worth asking for the changes alone.
   */
  looksCached(subject: unknown, on: unknown): boolean {
    const { holders, scopes } = this.runtime.store.recordLoader.cache.records.maps;
    return (
      !this.transaction && !this.isAnonymous && !!holders.get(subject as string) && !!scopes.get(on as string)
    );
  }

  refresh(): void {
    this.#readVersion = undefined;
  }

  /** The same request under another identity: what has been confirmed for it need not be again. */
  as(identity: Identity): Caller {
    const caller = new Caller(this.runtime, identity, this.transaction);
    caller.#readVersion = this.#readVersion;
    caller.#writes = this.#writes;
    return caller;
  }

  async loadRecords(needed: NeededRecords): Promise<RecordSet> {
    const { recordLoader } = this.runtime.store;
    return this.transaction
      ? recordLoader.loadRecordsWithin(await this.sql(), needed)
      : recordLoader.loadRecords(needed, this.readVersion);
  }

  async sql(): Promise<Sql> {
    const { database } = this.runtime.store;
    return this.transaction ? database.within(this.transaction) : database;
  }

  /** Joins the calls of one tick that share a name into one call of `load`. */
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
