import DataLoader from 'dataloader';
import { quote } from '../../model/errors.js';
import type { Placement } from '../../model/authorizer.js';
import { idOf, parseRef, typeOf } from '../../model/refs.js';
import type { Locate, Located } from '../options.js';

const LONGEST_CHAIN = 100;

/** Asks the host where its rows sit: one call per type for all the refs of a tick, and each ref once. */
export class Locator {
  readonly #loaders = new Map<string, DataLoader<string, Located | null>>();
  readonly #functions: ReadonlyMap<string, Locate>;
  readonly #context: unknown;

  constructor(functions: ReadonlyMap<string, Locate>, context: unknown) {
    this.#functions = functions;
    this.#context = context;
  }

  /** Whether refs of this type are located; for an unknown type, whether any are. */
  mayCover(type: string | undefined): boolean {
    return this.#functions.size > 0 && (type === undefined || this.#functions.has(type));
  }

  /** A malformed ref is a no whatever the host says, so the host never sees one. */
  covers(ref: string): boolean {
    if (!this.mayCover(typeOf(ref))) return false;
    try {
      parseRef(ref);
      return true;
    } catch {
      return false;
    }
  }

  /** Follows parents for as long as the host locates them. A cycle ends as a row that it does not know. */
  async place(ref: string, below: readonly string[] = []): Promise<Placement | null> {
    if (below.length >= LONGEST_CHAIN || below.includes(ref)) return null;
    const row = await this.#loader(typeOf(ref)).load(idOf(ref));
    if (row === null || !this.covers(row.parent)) return row;
    return { ...row, above: await this.place(row.parent, [...below, ref]) };
  }

  #loader(type: string): DataLoader<string, Located | null> {
    let loader = this.#loaders.get(type);
    if (!loader) this.#loaders.set(type, (loader = new DataLoader((ids) => this.#load(type, ids))));
    return loader;
  }

  async #load(type: string, ids: readonly string[]): Promise<(Located | Error | null)[]> {
    let rows: unknown;
    try {
      rows = await this.#functions.get(type)!([...ids], this.#context);
    } catch (cause) {
      // Even a RostraError is wrapped: the host's text is not for the viewer.
      throw new Error(`locate.${type} failed.`, { cause });
    }
    if (!Array.isArray(rows) || rows.length !== ids.length) {
      throw new Error(`locate.${type} must give a list with one answer for each of its ${ids.length} ids.`);
    }
    return Array.from(rows, (row: Located | null | undefined, index) => {
      if (row == null) return null;
      if (typeof row.parent === 'string') return { parent: row.parent, attributes: row.attributes };
      return new Error(`locate.${type} gave no parent for ${quote(ids[index])}.`, { cause: row });
    });
  }
}
