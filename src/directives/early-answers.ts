import type { Judge, Question, Verdict } from '../model/judge.js';
import type { Guard } from './bind.js';
import { ignore, isThenable } from './maybe-async.js';
import { denial, type Refusal } from './refusal.js';
import type { Selected } from './selected.js';

export const NOT_KNOWN: unique symbol = Symbol('not known');

type Slot = readonly Selected[] | Question | true | Verdict['reason'] | undefined;

/**
 * The answers to a list's plain guards, got in one loop as soon as the list is loaded, so that each
 * field has only to look its answer up. They hold for a row as it was when its resolver returned it,
 * so they are kept only in queries. Whatever is not here is asked in the ordinary way.
 */
export class EarlyAnswers {
  /** For each row: its selected guards, then a slot for each. A slot's question gives way to its answer. */
  readonly #slots: Slot[] = [];
  readonly #starts = new Map<unknown, number>();
  #lastRow: unknown;
  #lastStart: number | undefined;

  get size(): number {
    return this.#slots.length;
  }

  /** Replaces what was known of this row. `add` must follow once for each of `selected`. */
  startRow(row: unknown, selected: readonly Selected[]): void {
    this.#starts.set(row, this.#slots.length);
    this.#lastRow = this.#lastStart = undefined;
    this.#slots.push(selected);
  }

  add(question: Question | undefined): void {
    this.#slots.push(question);
  }

  /** Asks the questions that were added between two sizes. */
  fill(judge: Judge, from: number, to: number): void {
    const slots = this.#slots;
    for (let at = from; at < to;) {
      const end = at + 1 + (slots[at] as readonly Selected[]).length;
      for (at++; at < end; at++) {
        if (slots[at] === undefined) continue;
        const verdict = judge.ask(slots[at] as Question);
        if (isThenable(verdict)) verdict.then(ignore, ignore);
        else slots[at] = verdict.allowed === true || verdict.reason;
      }
    }
  }

  /** Undefined when every guard passes. */
  outcome(row: unknown, guards: readonly Guard[]): Refusal | undefined | typeof NOT_KNOWN {
    if (row !== this.#lastRow) {
      this.#lastRow = row;
      this.#lastStart = this.#starts.get(row);
    }
    const start = this.#lastStart;
    if (start === undefined) return NOT_KNOWN;
    const selected = this.#slots[start] as readonly Selected[];
    for (const guard of guards) {
      let index = 0;
      while (index < selected.length && !isSameQuestion(selected[index]!.guard, guard)) index++;
      const answer = index < selected.length ? this.#slots[start + 1 + index] : undefined;
      if (typeof answer === 'string') return denial(answer, guard.omit);
      if (answer !== true) return NOT_KNOWN;
    }
    return undefined;
  }
}

function isSameQuestion(a: Guard, b: Guard): boolean {
  return a.demand === b.demand && a.scope === b.scope;
}
