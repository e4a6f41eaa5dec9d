import { RostraError, type ErrorCode } from '../../model/errors.js';

export type Column = 'assignable' | 'role' | 'on' | 'expiresAt';

export interface Problem {
  readonly line: number;
  /** Null when the row as a whole is at fault. */
  readonly column: Column | null;
  readonly value: string;
  readonly code: ErrorCode;
  readonly cause: string;
}

const MAX_LISTED = 100_000;
const MAX_VALUE_LENGTH = 330;

/** What is wrong with a file's rows. Past `MAX_LISTED`, problems are only counted. */
export class Problems {
  count = 0;
  readonly #listed: Problem[] = [];

  /** Any other error than a refusal of the row is thrown on. */
  add(line: number, column: Column | null, value: string, error: unknown): void {
    if (!(error instanceof RostraError) || error.code === 'UNAVAILABLE') throw error;
    if (this.count++ >= MAX_LISTED) return;
    const shown = value.length > MAX_VALUE_LENGTH ? `${value.slice(0, 80)}…` : value;
    // A piece of a string can keep all of it alive, and a copy does not.
    this.#listed.push(
      structuredClone({ line, column, value: shown, code: error.code, cause: error.message }),
    );
  }

  /** The result of a step, or undefined when it has added a problem. */
  attempt<Result>(line: number, column: Column, value: string, step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      this.add(line, column, value, error);
      return undefined;
    }
  }

  get listed(): readonly Problem[] {
    return this.#listed.sort((a, b) => a.line - b.line);
  }
}
