import { isDeepStrictEqual } from 'node:util';
import { unique } from '../../model/collections.js';
import { RostraError } from '../../model/errors.js';
import type { JsonObject } from '../../model/json.js';
import { requireWithin } from '../../model/limits.js';
import { TENANT, idOf, typeOf } from '../../model/refs.js';
import { Caller, TRUSTED } from '../../runtime/caller.js';
import { operations } from '../../operations/index.js';
import type { HostDatabase, RowPosition, Transaction } from './host-database.js';
import type { TypedMapping } from './mapping.js';

type StoredRoleable = Omit<RowPosition, 'id'> & { readonly ref: string; readonly attributes: JsonObject };

/** Makes roleables match the host's rows as they are now, so repeating it, or doing it late, is harmless. */
export class RoleableSync {
  readonly #caller: Caller;

  constructor(
    private readonly host: HostDatabase,
    private readonly transaction: Transaction,
    /** The creator of each new row, by ref. */
    private readonly creators: ReadonlyMap<string, string | undefined> = new Map(),
  ) {
    this.#caller = new Caller(host.runtime, TRUSTED, host.shared ? transaction : undefined);
  }

  /** Returns the roleables that Rostra stores under these refs, by ref. */
  async readStored(refs: readonly string[]): Promise<Map<string, StoredRoleable>> {
    const sql = await this.#caller.sql();
    const rows = await sql.query<StoredRoleable>(
      'select ref, parent, attributes, slug, name from rostra.roleable where ref = any($1::text[])',
      [refs],
    );
    return new Map(rows.map((row) => [row.ref, row]));
  }

  async remove(refs: readonly string[]): Promise<void> {
    for (const ref of (await this.readStored(refs)).keys()) {
      await (typeOf(ref) === TENANT ? operations.deleteTenant : operations.deleteRoleable)(this.#caller, {
        ref,
      }).catch((error: unknown) => {
        // It was already deleted, together with a roleable above it.
        if (!(error instanceof RostraError && error.code === 'NOT_FOUND')) throw error;
      });
    }
  }

  /**
   * Creates, updates or deletes the roleable of each id. It first creates missing parents, and `depth` counts
   * how far up it has gone.
   */
  async sync(mapping: TypedMapping, ids: readonly string[], depth = 0): Promise<void> {
    const { limits } = this.host.runtime;
    requireWithin(limits, 'treeDepth', depth, `The depth of a ${mapping.meta.className}`);
    const size = Math.min(limits.batch, 2000);
    for (let start = 0; start < ids.length; start += size)
      await this.#syncBatch(mapping, ids.slice(start, start + size), depth);
  }

  async #syncBatch(mapping: TypedMapping, ids: readonly string[], depth: number): Promise<void> {
    const { host } = this;
    const rows = await host.readPositions(mapping, ids, this.transaction);
    const parse = (ref: string): string => host.runtime.policy.parseRef(ref);
    const positions = rows.map((row) => ({
      ...row,
      ref: toRef(host, mapping, row.id),
      parent: parse(row.parent),
    }));

    const parents = await this.readStored(unique(positions.map(({ parent }) => parent)));
    const unstored = unique(rows.map(({ parent }) => parent)).filter((ref) => !parents.has(parse(ref)));
    for (const type of unique(unstored.map(typeOf))) {
      const parent = host.mappings.byType.get(type);
      if (parent)
        await this.sync(parent, unstored.filter((ref) => typeOf(ref) === type).map(idOf), depth + 1);
    }

    const stored = await this.readStored(positions.map(({ ref }) => ref));
    const isTenant = mapping.node.self.type === TENANT;
    const created = [];
    for (const { ref, parent, slug, name, ...position } of positions) {
      const before = stored.get(ref);
      const attributes = { ...before?.attributes, ...position.attributes };
      const input = {
        ref,
        parent,
        attributes,
        ...(slug !== null && { slug }),
        ...(name !== null && { name }),
      };
      if (!before) created.push({ ...input, creator: this.creators.get(ref) });
      else if (!isDeepStrictEqual({ ...before, ...input }, { ...before }))
        await (isTenant ? operations.updateTenant : operations.updateRoleable)(this.#caller, input);
    }
    if (isTenant) for (const input of created) await operations.createTenant(this.#caller, input);
    else if (created.length > 0) await operations.createRoleables(this.#caller, created);

    if (depth > 0) return;
    const kept = new Set(positions.map(({ ref }) => ref));
    const gone = ids.map((id) => toRef(host, mapping, id)).filter((ref) => !kept.has(ref));
    if (gone.length > 0) await this.remove(gone);
  }
}

/** Returns the canonical ref of a row's id. */
export function toRef({ runtime }: HostDatabase, { node }: TypedMapping, id: string): string {
  return runtime.policy.parseRef(`${node.self.type}:${id}`);
}
