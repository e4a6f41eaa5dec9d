import { RostraError, listSome } from '../../model/errors.js';
import type { HostTransaction } from '../../store/store.js';
import { keysIn, type Row } from './column.js';
import type { Host, Transaction } from './host.js';
import type { Mapping, Typed } from './mapping.js';
import { Mirror, refOf } from './mirror.js';

/** The ids that one statement of the host's wrote. */
export interface Written {
  readonly inserted?: readonly string[];
  readonly changed?: readonly string[];
  readonly deleted?: readonly string[];
}

interface Step extends Required<Written> {
  readonly mapping: Typed;
  readonly creator: string | undefined;
}

export function isStored(mapping: Mapping | undefined): mapping is Typed {
  return mapping?.node?.stored === true;
}

/** Whether an update with this data changes what Rostra keeps of a row. */
export function concernsRostra({ node, meta }: Typed, rows: readonly Row[]): boolean {
  if (rows.some((row) => keysIn(row, node.self).length > 0))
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
      rows.some((row) => keysIn(row, { property, name: property.fieldNames[0] ?? '' }).length > 0),
  );
}

/** Keeps roleables in step with rows: in the host's transaction, or else as soon as that has committed. */
export class Follower {
  readonly #waiting = new WeakMap<HostTransaction, Step[]>();

  constructor(private readonly host: Host) {
    if (host.shared) return;
    // MikroORM's events say nothing of savepoints. The steps of one that is rolled back never reach its parent.
    const { connection } = host;
    const commit = connection.commit.bind(connection);
    connection.commit = async (transaction, ...rest) => {
      await commit(transaction, ...rest);
      await this.#committed(transaction);
    };
  }

  /** Runs one write of the host's, in a transaction if it has none. */
  async follow<Result>(
    mapping: Typed,
    creator: string | undefined,
    transaction: Transaction,
    write: (transaction: HostTransaction) => Promise<[Result, Written]>,
  ): Promise<Result> {
    const { host } = this;
    if (!transaction)
      return host.connection.transactional((own) => this.follow(mapping, creator, own, write));
    const [result, written] = await write(transaction);
    const step = { inserted: [], changed: [], deleted: [], ...written, mapping, creator };
    try {
      await this.#refuseLeftovers(step, transaction);
      if (host.shared) await this.#apply([step], transaction);
      else this.#waitingIn(transaction).push(step);
    } catch (error) {
      // The row is written and its roleable is not. A host that catches this must not be able to commit that.
      const fail = "do $$ begin raise 'Rostra could not follow a write of this transaction'; end $$";
      await host.query(fail, [], transaction).catch(() => {});
      throw error;
    }
    return result;
  }

  /** A new row under a ref that is stored already would come with somebody's roles. */
  async #refuseLeftovers({ mapping, inserted }: Step, transaction: HostTransaction): Promise<void> {
    if (inserted.length === 0) return;
    const refs = inserted.map((id) => refOf(this.host, mapping, id));
    const taken = await new Mirror(this.host, transaction).stored(refs);
    for (let each: Transaction = transaction; each && taken.size > 0; each = each.parentTransaction) {
      for (const ref of this.#refs(this.#waiting.get(each) ?? [], 'deleted')) taken.delete(ref);
    }
    if (taken.size > 0) {
      const cause = `Rostra already stores ${listSome([...taken.keys()])}, whose roles a new row would inherit.`;
      throw new RostraError('CONFLICT', `${cause} Delete that first.`);
    }
  }

  async #committed(transaction: HostTransaction): Promise<void> {
    const steps = this.#waiting.get(transaction);
    if (!steps) return;
    this.#waiting.delete(transaction);
    const parent = transaction.parentTransaction;
    if (parent) return void this.#waiting.set(parent, this.#waitingIn(parent).concat(steps));
    try {
      await this.#apply(steps, undefined);
    } catch (cause) {
      const { code, message } =
        cause instanceof RostraError ? cause : { code: 'UNAVAILABLE' as const, message: '' };
      const refs = [
        ...this.#refs(steps, 'inserted'),
        ...this.#refs(steps, 'changed'),
        ...this.#refs(steps, 'deleted'),
      ];
      const text = `The rows are committed, but Rostra did not follow: sync ${listSome(refs)}. ${message}`;
      throw new RostraError(code, text.trim(), { cause });
    }
  }

  async #apply(steps: readonly Step[], transaction: Transaction): Promise<void> {
    const creators = new Map(
      steps.flatMap((step) => this.#refs([step], 'inserted').map((ref) => [ref, step.creator] as const)),
    );
    const mirror = new Mirror(this.host, transaction, creators);
    for (const step of steps) {
      if (step.deleted.length > 0) await mirror.remove(this.#refs([step], 'deleted'));
      await mirror.match(step.mapping, [...step.inserted, ...step.changed]);
    }
  }

  #waitingIn(transaction: HostTransaction): Step[] {
    const steps = this.#waiting.get(transaction) ?? [];
    this.#waiting.set(transaction, steps);
    return steps;
  }

  #refs(steps: readonly Step[], part: keyof Written): string[] {
    return steps.flatMap((step) => step[part].map((id) => refOf(this.host, step.mapping, id)));
  }
}
