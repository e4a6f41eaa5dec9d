import { RostraError, quote, type ErrorCode } from '../model/errors.js';

/** The keys and list indexes that lead from the root of a document to one value. */
export type PolicyPath = readonly (string | number)[];

/** A position in a file. The line and the column both count from 1. */
export interface SourcePosition {
  readonly line: number;
  readonly column: number;
}

/** One mistake in a policy. */
export interface PolicyProblem {
  /** Says what is wrong, and often how to fix it. It does not include the path or the position. */
  readonly message: string;
  /**
   * The keys and indexes that lead to the mistake, such as `['roles', 'editor', 'allow', 0]`. It is empty for
   * a mistake in the YAML itself.
   */
  readonly path: PolicyPath;
  /** The file's path, or null for a policy that was given as an object. */
  readonly file: string | null;
  /** The line in the file, counted from 1, or null for a policy that was given as an object. */
  readonly line: number | null;
  /** The column in that line, counted from 1, or null for a policy that was given as an object. */
  readonly column: number | null;
}

/** An error lists at most this many problems, and only counts the rest. */
export const MAX_PROBLEMS = 1000;

/**
 * Reports all the mistakes in a policy, or in another YAML file, at once. Its message has a line for each.
 *
 * Its `code` is `BAD_USER_INPUT`, or `CONFLICT` if cycles among `includes` or aliases are all that is wrong.
 * A file that is not valid YAML reports only its syntax errors.
 *
 * @example
 * ```ts
 * try {
 *   await Rostra.open({ policy: 'rostra.yaml', database });
 * } catch (error) {
 *   if (!(error instanceof PolicyError)) throw error;
 *   for (const { line, message } of error.problems) console.error(line, message);
 * }
 * ```
 */
export class PolicyError extends RostraError {
  /** Always `PolicyError`. */
  override readonly name: string = 'PolicyError';
  /** The mistakes, in the order of their positions in the file. At most 1,000 are listed. */
  readonly problems: readonly PolicyProblem[];

  /**
   * @param problems The mistakes to list.
   * @param code The default is `BAD_USER_INPUT`.
   * @param total The number of mistakes that were found, if `problems` holds only some of them.
   */
  constructor(
    problems: readonly PolicyProblem[],
    code: ErrorCode = 'BAD_USER_INPUT',
    total = problems.length,
  ) {
    const listed = problems
      .toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0))
      .slice(0, MAX_PROBLEMS);
    const lines = [
      `${problems[0]?.file ?? 'The policy'} has ${total === 1 ? 'a mistake' : `${total} mistakes`}:`,
      ...listed.map(formatProblem),
      ...(total > listed.length ? [`and ${total - listed.length} more.`] : []),
    ];
    super(code, lines.join('\n  '));
    this.problems = listed;
  }
}

function formatProblem({ file, line, column, path, message }: PolicyProblem): string {
  return [file === null ? '' : `${file}:${line}:${column}`, formatPath(path), message]
    .filter(Boolean)
    .join(': ');
}

/** Formats a path for a message, such as `roles.editor.allow[2]`. */
export function formatPath(path: PolicyPath): string {
  return path
    .map((step, index) => {
      if (typeof step === 'number') return `[${step}]`;
      return /^[\w:$-]{1,200}$/.test(step) ? `${index === 0 ? '' : '.'}${step}` : `[${quote(step)}]`;
    })
    .join('');
}
