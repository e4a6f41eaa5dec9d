import type { BatchResult } from '../../model/authorizer.js';
import type { Guard } from '../build/bind-guard.js';
import { denial, type Refusal } from './denial.js';
import type { Selected } from './selected-guards.js';

export const NOT_KNOWN: unique symbol = Symbol('not known');

/** The objects that one field returned, with the guards that are selected on each. */
export interface Batch {
  readonly rows: readonly unknown[];
  readonly selected: readonly (readonly Selected[])[];
  /** For each row, one for each of its guards. Empty until they have been loaded. */
  answers: readonly (readonly BatchResult[])[];
}

/**
 * The answers to a list's plain guards, got in one go as soon as the list is loaded, so that each
 * field has only to look its answer up. They hold for a row as it was when its resolver returned it,
 * so they are kept only in queries. Whatever is not here is asked in the ordinary way.
 */
export class EarlyAnswers {
  /** The executor goes through the newest batch in order, so most rows are found with no look-up. */
  #newest: Batch | undefined;
  #next = 0;
  readonly #unindexed: Batch[] = [];
  readonly #places = new Map<unknown, readonly [Batch, number]>();
  #row: unknown = NOT_KNOWN;
  #nextGuard = 0;
  #selected: readonly Selected[] | undefined;
  #answers: readonly BatchResult[] | undefined;

  /** `owner` tells one protected schema's answers from another's. */
  constructor(readonly owner: object) {}

  /** Replaces what was known of these rows. */
  add(batch: Batch): void {
    this.#unindexed.push((this.#newest = batch));
    this.#next = 0;
    this.#row = NOT_KNOWN;
  }

  /** Undefined when every guard passes. */
  outcome(row: unknown, guards: readonly Guard[]): Refusal | undefined | typeof NOT_KNOWN {
    for (const guard of guards) {
      const answer = this.answerTo(row, guard);
      if (answer !== true) return answer === undefined ? NOT_KNOWN : denial(answer, guard.omit);
    }
    return undefined;
  }

  answerTo(row: unknown, guard: Guard): BatchResult {
    if (row !== this.#row || this.#answers === undefined) this.#turnTo(row);
    const selected = this.#selected;
    const answers = this.#answers;
    if (selected === undefined || answers === undefined) return undefined;
    // A row's fields come in the order in which their guards were selected.
    let index = this.#nextGuard;
    if (index >= selected.length || selected[index]!.guard !== guard) index = indexIn(selected, guard);
    this.#nextGuard = index + 1;
    return index < 0 ? undefined : answers[index];
  }

  #turnTo(row: unknown): void {
    let batch = this.#newest;
    // A type's guards go through the batch once, and then its fields' guards do.
    let at = this.#next === batch?.rows.length ? 0 : this.#next;
    if (batch?.rows[at] !== row) [batch, at] = this.#placeOf(row) ?? [undefined, 0];
    if (batch === this.#newest) this.#next = at + 1;
    this.#row = row;
    this.#nextGuard = 0;
    this.#selected = batch?.selected[at];
    this.#answers = batch?.answers[at];
  }

  #placeOf(row: unknown): readonly [Batch, number] | undefined {
    if (this.#unindexed.length > 0) {
      for (const batch of this.#unindexed.splice(0))
        batch.rows.forEach((each, at) => this.#places.set(each, [batch, at]));
    }
    return this.#places.get(row);
  }
}

/** Two guards that ask the same question are selected once. */
function indexIn(selected: readonly Selected[], { demand, scope }: Guard): number {
  for (let index = 0; index < selected.length; index++) {
    const { guard } = selected[index]!;
    if (guard.demand === demand && guard.scope === scope) return index;
  }
  return -1;
}
