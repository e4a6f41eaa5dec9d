import { RostraError } from '../model/errors.js';
import type { JsonObject } from '../model/json.js';
import { copyPaths } from '../policy/cel/copy-paths.js';
import { exactJson } from './json.js';

/** `resource` or `context`, then its keys. */
export type ConditionPath = readonly string[];

export interface ConditionObjects {
  readonly resource?: object | null | undefined;
  readonly context?: object | null | undefined;
}

/** A condition names something that JSON cannot carry. */
export class UncopyableError extends RostraError {}

/** Just these paths of the objects, as JSON. */
export function serializePaths(objects: ConditionObjects, paths: readonly ConditionPath[]): string {
  if (paths.length === 0) return '{}';
  const part = (variable: keyof ConditionObjects): JsonObject | undefined => {
    const below = paths.filter(([first]) => first === variable).map((path) => path.slice(1));
    return below.length > 0 ? copyPaths(objects[variable], below) : undefined;
  };
  try {
    return exactJson({ resource: part('resource'), context: part('context') });
  } catch (error) {
    const { message, cause } = error as Error;
    throw new UncopyableError('BAD_USER_INPUT', message, { cause });
  }
}

/** Those of the paths that an answer rests on which the server was not shown. */
export function findUnsentPaths(
  reads: readonly ConditionPath[],
  sent: readonly ConditionPath[],
  objects: ConditionObjects,
): ConditionPath[] {
  return reads.filter(
    (path) =>
      objects[path[0] as keyof ConditionObjects] != null &&
      !sent.some((prefix) => prefix.length <= path.length && prefix.every((key, at) => key === path[at])),
  );
}

const MAX_TOPICS = 1000;
const MAX_PATHS = 32;
const MAX_PREDICTED_LENGTH = 4096;

/**
 * The paths that conditions have needed for each permission, sent along from then on to save a round trip.
 * They are only a guess: no answer depends on them.
 */
export class PathPredictor {
  readonly #topics = new Map<string, readonly ConditionPath[]>();

  learn(topic: string, paths: readonly ConditionPath[]): void {
    const known = this.#topics.get(topic) ?? [];
    const keys = new Set(known.map((path) => JSON.stringify(path)));
    const added = paths.filter((path) => !keys.has(JSON.stringify(path)));
    if (added.length === 0) return;
    this.#topics.set(topic, [...known, ...added].slice(-MAX_PATHS));
    if (this.#topics.size > MAX_TOPICS) this.#topics.delete(this.#topics.keys().next().value as string);
  }

  /** One tenant's condition may name what another's objects cannot give, or can only at great size. */
  predict(
    topic: string,
    objects: ConditionObjects,
  ): { paths: readonly ConditionPath[]; objectsJson: string } {
    const serializeIfSmall = (paths: readonly ConditionPath[]): string | undefined => {
      try {
        const objectsJson = serializePaths(objects, paths);
        return objectsJson.length <= MAX_PREDICTED_LENGTH ? objectsJson : undefined;
      } catch {
        return undefined;
      }
    };
    const all = this.#topics.get(topic) ?? [];
    let objectsJson = serializeIfSmall(all);
    if (objectsJson !== undefined) return { paths: all, objectsJson };
    const paths = all.filter((path) => serializeIfSmall([path]) !== undefined);
    objectsJson = serializeIfSmall(paths);
    return objectsJson === undefined ? { paths: [], objectsJson: '{}' } : { paths, objectsJson };
  }
}
