import { didYouMean } from '../../model/suggest.js';
import { MAX_PROBLEMS, PolicyError, type PolicyPath, type PolicyProblem } from '../policy-error.js';
import type { YamlDocument } from '../yaml/parse.js';

/**
 * A suggestion compares a name with every candidate. This bounds that work for a policy with many problems.
 */
const MAX_COMPARISONS = 500_000;

/** Collects the problems of one policy or YAML document, so that they can be thrown together. */
export class ProblemCollector {
  readonly #problems: PolicyProblem[] = [];
  readonly #source: { readonly file: string; readonly document: YamlDocument } | undefined;
  readonly #silencedPaths = new Set<string>();
  #total = 0;
  #cycles = 0;
  #comparisons = 0;

  constructor(source?: { readonly file: string; readonly document: YamlDocument }) {
    this.#source = source;
  }

  get inFile(): boolean {
    return this.#source !== undefined;
  }

  addProblem(problem: PolicyProblem): void {
    if (this.#total++ < MAX_PROBLEMS) this.#problems.push(problem);
  }

  add(path: PolicyPath, message: string, part: 'key' | 'value' = 'value'): void {
    if (part === 'value' && this.#silencedPaths.size > 0 && this.#silencedPaths.has(JSON.stringify(path)))
      return;
    const position = this.#total < MAX_PROBLEMS ? this.#source?.document.locate(path, part) : undefined;
    this.addProblem({
      message,
      path,
      file: this.#source?.file ?? null,
      line: null,
      column: null,
      ...position,
    });
  }

  /**
   * Adds a problem, and ignores later problems with the same value, since they would only follow from this
   * one.
   */
  addAndSilence(path: PolicyPath, message: string): void {
    this.add(path, message);
    this.#silencedPaths.add(JSON.stringify(path));
  }

  /** Adds a cycle. If cycles are the only problems, the error's code is `CONFLICT`. */
  addCycle(path: PolicyPath, message: string): void {
    this.#cycles++;
    this.add(path, message);
  }

  /** Returns a "Did you mean" hint, or the empty string if no candidate is close or the budget is used up. */
  suggest(name: string, candidates: () => Iterable<string>): string {
    if (this.#comparisons > MAX_COMPARISONS) return '';
    const all = [...candidates()];
    this.#comparisons += all.length;
    return didYouMean(name, all);
  }

  throwIfAny(): void {
    if (this.#total === 0) return;
    throw new PolicyError(
      this.#problems,
      this.#cycles === this.#total ? 'CONFLICT' : 'BAD_USER_INPUT',
      this.#total,
    );
  }
}
