import DataLoader from 'dataloader';
import { quote } from '../../model/errors.js';
import type { Placement } from '../../model/authorizer.js';
import { idOf, parseRef, typeOf } from '../../model/refs.js';
import type { Locate, Located } from '../options.js';

const MAX_CHAIN_LENGTH = 100;

/**
 * Calls the host's `locate` functions. All the refs of one type that are requested in one tick share one
 * call, and each ref is requested only once.
 */
export class Locator {
  readonly #loaders = new Map<string, DataLoader<string, Located | null>>();
  readonly #functions: ReadonlyMap<string, Locate>;
  readonly #context: unknown;

  constructor(functions: ReadonlyMap<string, Locate>, context: unknown) {
    this.#functions = functions;
    this.#context = context;
  }

  /** Whether this type has a `locate` function. If the type is not known yet, whether any type has one. */
  mayLocateType(type: string | undefined): boolean {
    return this.#functions.size > 0 && (type === undefined || this.#functions.has(type));
  }

  /** Whether to call `locate` for this ref. A malformed ref is always denied, so the host never sees one. */
  canLocate(ref: string): boolean {
    if (!this.mayLocateType(typeOf(ref))) return false;
    try {
      parseRef(ref);
      return true;
    } catch {
      return false;
    }
  }

  /**
   * Locates the ref, and then each ancestor whose type has a `locate` function. Returns null for a row that
   * the host does not know. A cycle, or a chain that is too long, ends in null too.
   */
  async locate(ref: string, descendants: readonly string[] = []): Promise<Placement | null> {
    if (descendants.length >= MAX_CHAIN_LENGTH || descendants.includes(ref)) return null;
    const located = await this.#getLoader(typeOf(ref)).load(idOf(ref));
    if (located === null || !this.canLocate(located.parent)) return located;
    return { ...located, above: await this.locate(located.parent, [...descendants, ref]) };
  }

  #getLoader(type: string): DataLoader<string, Located | null> {
    let loader = this.#loaders.get(type);
    if (!loader) this.#loaders.set(type, (loader = new DataLoader((ids) => this.#load(type, ids))));
    return loader;
  }

  async #load(type: string, ids: readonly string[]): Promise<(Located | Error | null)[]> {
    let results: unknown;
    try {
      results = await this.#functions.get(type)!([...ids], this.#context);
    } catch (cause) {
      // Even a RostraError is wrapped, because the viewer would otherwise see the host's message.
      throw new Error(`locate.${type} failed.`, { cause });
    }
    if (!Array.isArray(results) || results.length !== ids.length) {
      throw new Error(`locate.${type} must give a list with one answer for each of its ${ids.length} ids.`);
    }
    return Array.from(results, (located: Located | null | undefined, index) => {
      if (located == null) return null;
      if (typeof located.parent === 'string')
        return { parent: located.parent, attributes: located.attributes };
      return new Error(`locate.${type} gave no parent for ${quote(ids[index])}.`, { cause: located });
    });
  }
}
