import { RostraError } from '../model/errors.js';
import type { JsonObject } from '../model/json.js';
import { copyPaths } from '../policy/cel/copy-paths.js';
import { exactJson } from './json.js';

/** A path that a condition reads: `resource` or `context`, followed by the keys below it. */
export type ConditionPath = readonly string[];

/** The objects that the host passes for conditions to read. */
export interface ConditionObjects {
  readonly resource?: object | null | undefined;
  readonly context?: object | null | undefined;
}

/** Thrown when a condition reads something that JSON cannot carry. */
export class UncopyableError extends RostraError {}

/** Returns JSON text that holds only these paths of the objects. Throws an `UncopyableError` if it cannot. */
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

/**
 * Returns the paths that an answer read but that were not sent. It skips those of an object that was not
 * given.
 */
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
 * Remembers the paths that conditions have read for each topic. They are sent with later questions, to save a
 * round trip. A wrong prediction can cost a round trip, but never changes an answer.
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

  /**
   * Returns the paths to send with a first attempt, and their JSON. It leaves out paths that fail or are
   * large, because they may come from another tenant's condition, which these objects were not made for.
   */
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
