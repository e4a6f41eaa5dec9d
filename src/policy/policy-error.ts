import { RostraError, quote, type ErrorCode } from '../model/errors.js';

export type Path = readonly (string | number)[];

/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface PolicyProblem {
  readonly message: string;
  /** The keys and indexes that lead to the mistake. Empty for one in the YAML itself. */
  readonly path: Path;
  /** These three are null for a policy given as an object. */
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
}

/** More than this many mistakes are counted, not listed. */
export const MAX_PROBLEMS = 1000;

/** Every mistake in a policy or other YAML file. The message has a line for each. */
export class PolicyError extends RostraError {
  override readonly name: string = 'PolicyError';
  readonly problems: readonly PolicyProblem[];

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

/** Such as `roles.editor.allow[2]`. */
export function formatPath(path: Path): string {
  return path
    .map((step, index) => {
      if (typeof step === 'number') return `[${step}]`;
      return /^[\w:$-]{1,200}$/.test(step) ? `${index === 0 ? '' : '.'}${step}` : `[${quote(step)}]`;
    })
    .join('');
}
