import type { ASTNode } from 'graphql';

/** A part of the schema, such as `Project.budget`, with its SDL if it has any. */
export interface Place {
  readonly coordinate: string;
  readonly node?: ASTNode | null | undefined;
}

export interface SchemaMistake {
  /** Such as `Project`, `Project.budget` or `Mutation.editPost(pinned:)`. */
  readonly coordinate: string;
  /** `file:line:column`, or `line:column` for unnamed SDL. Null where the schema keeps no positions. */
  readonly location: string | null;
  readonly message: string;
}

/** The schema cannot be protected as it is written. Thrown when it is built, never during a request. */
export class ProtectError extends Error {
  override readonly name: string = 'ProtectError';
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

export function mistakeAt({ coordinate, node }: Place, message: string): SchemaMistake {
  const loc = node?.loc;
  if (!loc?.startToken) return { coordinate, location: null, message };
  const file = loc.source.name === 'GraphQL request' ? '' : `${loc.source.name}:`;
  return { coordinate, location: `${file}${loc.startToken.line}:${loc.startToken.column}`, message };
}

/** Collects each mistake once, though a guard on an interface or an input is looked at for each use. */
export class Mistakes {
  readonly #found = new Map<string, SchemaMistake>();

  add(place: Place, message: string): void {
    const mistake = mistakeAt(place, message);
    this.#found.set(formatMistake(mistake), mistake);
  }

  get all(): SchemaMistake[] {
    return [...this.#found.values()];
  }
}
