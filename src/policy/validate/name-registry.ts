import { quote } from '../../model/errors.js';
import { foldName } from '../../model/names.js';
import type { SourceName } from './input-node.js';

/**
 * A set of declared names, in which no two may differ only in letter case. A name must also differ from those
 * in the `outer` registry.
 */
export class NameRegistry {
  readonly #byFolded = new Map<string, string>();
  readonly #outer: NameRegistry | undefined;

  constructor(outer?: NameRegistry) {
    this.#outer = outer;
  }

  /**
   * Adds a name, or reports that it is taken. `label` describes it in messages, such as `the alias "write"`.
   */
  claim({ name, at }: SourceName, label: string): void {
    const folded = foldName(name);
    const other = this.#byFolded.get(folded) ?? (this.#outer && this.#outer.#byFolded.get(folded));
    if (other === undefined) this.#byFolded.set(folded, label);
    else at.failKey(`The name of ${label} is taken by ${other}. Names must differ in more than letter case.`);
  }
}

/** Collects `renamedFrom` declarations, which can be validated only after all current names are known. */
export class RenameCollector {
  readonly #pending: { readonly from: SourceName; readonly to: string }[] = [];

  add(from: SourceName, to: string): void {
    this.#pending.push({ from, to });
  }

  /**
   * Returns a map from each old name to its new name, and reports the old names that are invalid. An old name
   * must not be in use, because the rename would move that name's stored data.
   */
  resolve(
    inUse: (name: string) => boolean,
    nameProblem: (name: string) => string | undefined,
  ): Map<string, string> {
    const result = new Map<string, string>();
    const failed = new Set<SourceName['at']>();
    for (const { from, to } of this.#pending) {
      const other = result.get(from.name) ?? to;
      let problem = nameProblem(from.name);
      if (inUse(from.name)) problem ??= 'is still in use';
      if (other !== to) problem ??= `is already renamed to ${quote(other)}`;
      if (problem === undefined) result.set(from.name, to);
      else if (!failed.has(from.at)) {
        failed.add(from.at);
        from.at.fail(`The old name ${quote(from.name)} ${problem}.`);
      }
    }
    return result;
  }
}
