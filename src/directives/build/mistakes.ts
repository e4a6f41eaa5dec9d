import type { ASTNode } from 'graphql';

/** Names a part of the schema, such as `Project.budget`. It has a node if it was written in SDL. */
export interface SchemaPosition {
  readonly coordinate: string;
  readonly node?: ASTNode | null | undefined;
}

/** One thing that is wrong with a schema's directives. */
export interface SchemaMistake {
  /**
   * The part of the schema that is wrong, such as `Project`, `Project.budget` or
   * `Mutation.editPost(pinned:)`.
   */
  readonly coordinate: string;
  /** `file:line:column`, or `line:column` for unnamed SDL. Null if the schema has no source locations. */
  readonly location: string | null;
  /** What is wrong, and usually how to fix it. */
  readonly message: string;
}

/**
 * Thrown by `protect` and `coverage` when a schema's directives have mistakes. Its message lists them all.
 * It is never thrown during a request.
 *
 * @example
 * try {
 *   rostra.protect(schema);
 * } catch (error) {
 *   if (!(error instanceof ProtectError)) throw error;
 *   for (const { coordinate, message } of error.mistakes) console.error(coordinate, message);
 * }
 */
export class ProtectError extends Error {
  override readonly name: string = 'ProtectError';
  /** Every mistake that was found. With `requireCoverage`, this includes each `CoverageGap`. */
  readonly mistakes: readonly SchemaMistake[];

  constructor(mistakes: readonly SchemaMistake[]) {
    const count = mistakes.length === 1 ? '1 mistake' : `${mistakes.length} mistakes`;
    super(`The schema has ${count}:\n${mistakes.map((mistake) => `  ${formatMistake(mistake)}`).join('\n')}`);
    this.mistakes = mistakes;
  }
}

export function formatMistake({ coordinate, location, message }: SchemaMistake): string {
  return `${coordinate}${location === null ? '' : ` (${location})`}: ${message}`;
}

export function createMistake({ coordinate, node }: SchemaPosition, message: string): SchemaMistake {
  const loc = node?.loc;
  if (!loc?.startToken) return { coordinate, location: null, message };
  const file = loc.source.name === 'GraphQL request' ? '' : `${loc.source.name}:`;
  return { coordinate, location: `${file}${loc.startToken.line}:${loc.startToken.column}`, message };
}

/**
 * Collects mistakes without duplicates. A guard on an interface or an input is validated once for each
 * use.
 */
export class MistakeCollector {
  readonly #found = new Map<string, SchemaMistake>();

  add(position: SchemaPosition, message: string): void {
    const mistake = createMistake(position, message);
    this.#found.set(formatMistake(mistake), mistake);
  }

  get all(): SchemaMistake[] {
    return [...this.#found.values()];
  }
}
