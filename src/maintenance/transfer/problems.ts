import { RostraError, type ErrorCode } from '../../model/errors.js';

export type RosterColumn = 'assignable' | 'role' | 'on' | 'expiresAt';

export interface Problem {
  readonly line: number;
  /** It is null if the problem is with the row as a whole. */
  readonly column: RosterColumn | null;
  readonly value: string;
  readonly code: ErrorCode;
  readonly cause: string;
}

const MAX_LISTED = 100_000;
const MAX_VALUE_LENGTH = 330;

/** Collects what is wrong with a file's rows. Problems after the first `MAX_LISTED` are only counted. */
export class Problems {
  count = 0;
  readonly #listed: Problem[] = [];

  /** Records why a row was refused. Any other error, such as a database failure, is thrown again. */
  add(line: number, column: RosterColumn | null, value: string, error: unknown): void {
    if (!(error instanceof RostraError) || error.code === 'UNAVAILABLE') throw error;
    if (this.count++ >= MAX_LISTED) return;
    const shown = value.length > MAX_VALUE_LENGTH ? `${value.slice(0, 80)}…` : value;
    // In V8 a substring can keep the whole original string in memory. A clone does not.
    this.#listed.push(
      structuredClone({ line, column, value: shown, code: error.code, cause: error.message }),
    );
  }

  /**
   * Returns the result of `step`. If `step` refuses the row, it records the problem and returns undefined.
   */
  attempt<Result>(line: number, column: RosterColumn, value: string, step: () => Result): Result | undefined {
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
