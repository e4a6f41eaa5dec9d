import { RostraError, listSome } from '../../model/errors.js';
import type { HostTransaction } from '../../store/store.js';
import { findColumnKeys, type Row } from './column.js';
import type { HostDatabase, Transaction } from './host-database.js';
import type { Mapping, TypedMapping } from './mapping.js';
import { RoleableSync, toRef } from './roleable-sync.js';

/** The ids that one statement of the host's wrote. */
export interface WrittenIds {
  readonly inserted?: readonly string[];
  readonly changed?: readonly string[];
  readonly deleted?: readonly string[];
}

/** One statement of the host's that wrote rows of a stored type. */
interface TrackedWrite extends Required<WrittenIds> {
  readonly mapping: TypedMapping;
  readonly creator: string | undefined;
}

export function isStored(mapping: Mapping | undefined): mapping is TypedMapping {
  return mapping?.node?.stored === true;
}

/** Whether an update with this data changes what Rostra keeps of a row. */
export function affectsRoleable({ node, meta }: TypedMapping, rows: readonly Row[]): boolean {
  if (rows.some((row) => findColumnKeys(row, node.self).length > 0))
    throw new RostraError(
      'BAD_USER_INPUT',
      `The id of a ${meta.className} cannot change: its roles rest on it.`,
    );
  const properties = [
    ...node.parents.map(({ property }) => property),
    ...node.attributes,
    node.slug,
    node.name,
  ];
  return properties.some(
    (property) =>
      property &&
      rows.some((row) => findColumnKeys(row, { property, name: property.fieldNames[0] ?? '' }).length > 0),
  );
}

/**
 * Keeps roleables in step with the rows that the host writes. In a shared database it does so in the host's
 * transaction, and otherwise as soon as that has committed.
 */
export class WriteTracker {
  readonly #pending = new WeakMap<HostTransaction, TrackedWrite[]>();

  constructor(private readonly host: HostDatabase) {
    if (host.shared) return;
    // MikroORM's events do not report savepoints, so `commit` is wrapped instead. The writes of a savepoint
    // pass to its parent when it commits, and never if it is rolled back.
    const { connection } = host;
    const commit = connection.commit.bind(connection);
    connection.commit = async (transaction, ...rest) => {
      await commit(transaction, ...rest);
      await this.#afterCommit(transaction);
    };
  }

  /**
   * Runs one write of the host's, and syncs its roleables now or after the commit. It begins a transaction if
   * there is none.
   */
  async track<Result>(
    mapping: TypedMapping,
    creator: string | undefined,
    transaction: Transaction,
    write: (transaction: HostTransaction) => Promise<[Result, WrittenIds]>,
  ): Promise<Result> {
    const { host } = this;
    if (!transaction) return host.connection.transactional((own) => this.track(mapping, creator, own, write));
    const [result, written] = await write(transaction);
    const tracked = { inserted: [], changed: [], deleted: [], ...written, mapping, creator };
    try {
      await this.#refuseStoredRefs(tracked, transaction);
      if (host.shared) await this.#apply([tracked], transaction);
      else this.#pendingIn(transaction).push(tracked);
    } catch (error) {
      // The row is written, but its roleable is not. A failing statement aborts the transaction, so a host that
      // catches the error cannot commit the row.
      const fail = "do $$ begin raise 'Rostra could not follow a write of this transaction'; end $$";
      await host.query(fail, [], transaction).catch(() => {});
      throw error;
    }
    return result;
  }

  /** Refuses a new row whose ref is already stored, because the row would inherit the roles on that ref. */
  async #refuseStoredRefs({ mapping, inserted }: TrackedWrite, transaction: HostTransaction): Promise<void> {
    if (inserted.length === 0) return;
    const refs = inserted.map((id) => toRef(this.host, mapping, id));
    const taken = await new RoleableSync(this.host, transaction).readStored(refs);
    for (let each: Transaction = transaction; each && taken.size > 0; each = each.parentTransaction) {
      for (const ref of this.#refs(this.#pending.get(each) ?? [], 'deleted')) taken.delete(ref);
    }
    if (taken.size > 0) {
      const cause = `Rostra already stores ${listSome([...taken.keys()])}, whose roles a new row would inherit.`;
      throw new RostraError('CONFLICT', `${cause} Delete that first.`);
    }
  }

  async #afterCommit(transaction: HostTransaction): Promise<void> {
    const writes = this.#pending.get(transaction);
    if (!writes) return;
    this.#pending.delete(transaction);
    const parent = transaction.parentTransaction;
    if (parent) return void this.#pending.set(parent, this.#pendingIn(parent).concat(writes));
    try {
      await this.#apply(writes, undefined);
    } catch (cause) {
      const { code, message } =
        cause instanceof RostraError ? cause : { code: 'UNAVAILABLE' as const, message: '' };
      const refs = [
        ...this.#refs(writes, 'inserted'),
        ...this.#refs(writes, 'changed'),
        ...this.#refs(writes, 'deleted'),
      ];
      const text = `The rows are committed, but Rostra did not follow: sync ${listSome(refs)}. ${message}`;
      throw new RostraError(code, text.trim(), { cause });
    }
  }

  async #apply(writes: readonly TrackedWrite[], transaction: Transaction): Promise<void> {
    const creators = new Map(
      writes.flatMap((tracked) =>
        this.#refs([tracked], 'inserted').map((ref) => [ref, tracked.creator] as const),
      ),
    );
    const roleableSync = new RoleableSync(this.host, transaction, creators);
    for (const tracked of writes) {
      if (tracked.deleted.length > 0) await roleableSync.remove(this.#refs([tracked], 'deleted'));
      await roleableSync.sync(tracked.mapping, [...tracked.inserted, ...tracked.changed]);
    }
  }

  #pendingIn(transaction: HostTransaction): TrackedWrite[] {
    const writes = this.#pending.get(transaction) ?? [];
    this.#pending.set(transaction, writes);
    return writes;
  }

  #refs(writes: readonly TrackedWrite[], part: keyof WrittenIds): string[] {
    return writes.flatMap((tracked) => tracked[part].map((id) => toRef(this.host, tracked.mapping, id)));
  }
}
