import { RostraError } from '../model/errors.js';
import type { JsonObject } from '../model/json.js';
import { projectPaths } from '../policy/project.js';
import { exactJson } from './json.js';

/** `resource` or `context`, then its keys. */
export type Path = readonly string[];

export interface Given {
  readonly resource?: object | null | undefined;
  readonly context?: object | null | undefined;
}

/** A condition names something that JSON cannot carry. */
export class Uncopyable extends RostraError {}

/** Just these paths of the objects, as JSON. */
export function copyOf(given: Given, paths: readonly Path[]): string {
  if (paths.length === 0) return '{}';
  const part = (variable: keyof Given): JsonObject | undefined => {
    const below = paths.filter(([first]) => first === variable).map((path) => path.slice(1));
    return below.length > 0 ? projectPaths(given[variable], below) : undefined;
  };
  try {
    return exactJson({ resource: part('resource'), context: part('context') });
  } catch (error) {
    const { message, cause } = error as Error;
    throw new Uncopyable('BAD_USER_INPUT', message, { cause });
  }
}

/** Those of the paths that an answer rests on which the server was not shown. */
export function unsent(reads: readonly Path[], sent: readonly Path[], given: Given): Path[] {
  return reads.filter(
    (path) =>
      given[path[0] as keyof Given] != null &&
      !sent.some((prefix) => prefix.length <= path.length && prefix.every((key, at) => key === path[at])),
  );
}

const MAX_TOPICS = 1000;
const MAX_PATHS = 32;
const MAX_GUESSED_BYTES = 4096;

/**
 * The paths that conditions have needed for each permission, sent along from then on to save a round trip.
 * They are only a guess: no answer depends on them.
 */
export class Guesses {
  readonly #topics = new Map<string, readonly Path[]>();

  learn(topic: string, paths: readonly Path[]): void {
    const known = this.#topics.get(topic) ?? [];
    const keys = new Set(known.map((path) => JSON.stringify(path)));
    const added = paths.filter((path) => !keys.has(JSON.stringify(path)));
    if (added.length === 0) return;
    this.#topics.set(topic, [...known, ...added].slice(-MAX_PATHS));
    if (this.#topics.size > MAX_TOPICS) this.#topics.delete(this.#topics.keys().next().value as string);
  }

  /** One tenant's condition may name what another's objects cannot give, or can only at great size. */
  first(topic: string, given: Given): { paths: readonly Path[]; copy: string } {
    const small = (paths: readonly Path[]): string | undefined => {
      try {
        const copy = copyOf(given, paths);
        return copy.length <= MAX_GUESSED_BYTES ? copy : undefined;
      } catch {
        return undefined;
      }
    };
    const all = this.#topics.get(topic) ?? [];
    let copy = small(all);
    if (copy !== undefined) return { paths: all, copy };
    const paths = all.filter((path) => small([path]) !== undefined);
    copy = small(paths);
    return copy === undefined ? { paths: [], copy: '{}' } : { paths, copy };
  }
}
