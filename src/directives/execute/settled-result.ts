import type { GraphQLResolveInfo } from 'graphql';
import type { GuardedType } from './guard.js';
import { ignore, isThenable, type MaybeAsync } from './maybe-async.js';

/**
 * One object in a resolver's result. It sits at `list[index]`, which is overwritten if it is denied.
 * This is a class for the same reason as `Target`: a long list makes thousands of them.
 */
export class GuardedObject {
  constructor(
    readonly value: unknown,
    readonly type: GuardedType,
    readonly list: unknown[],
    readonly index: number,
  ) {}
}

/** A list that a resolver returned as an async iterable. Each item is checked when it is read. */
export class StreamedList {
  constructor(readonly source: AsyncIterable<unknown>) {}
}

/** Returns the object's type, or undefined if that type has no guards. */
export type GuardedTypeFinder = (
  value: unknown,
  context: unknown,
  info: GraphQLResolveInfo,
) => MaybeAsync<GuardedType | undefined>;

/**
 * A resolver's result, with its promises settled and its lists copied into arrays. So the executor gets
 * exactly the objects that were checked, and the host's own lists are never changed.
 */
export class SettledResult {
  /** The whole result is kept in a list of one, so that it can be replaced like any other item. */
  readonly root: [unknown];
  readonly guardedObjects: GuardedObject[] = [];
  /** This counts all objects, whether or not their types have guards. */
  objectCount = 0;
  deniedCount = 0;
  hasStreams = false;
  readonly #findType: GuardedTypeFinder;
  readonly #context: unknown;
  readonly #info: GraphQLResolveInfo;
  #pending: Promise<unknown>[] | undefined;

  constructor(value: unknown, findType: GuardedTypeFinder, context: unknown, info: GraphQLResolveInfo) {
    this.root = [value];
    this.#findType = findType;
    this.#context = context;
    this.#info = info;
  }

  /**
   * Finds the objects, which are `listDepth` lists deep. It never rejects: an error replaces the item that
   * caused it.
   */
  settle(listDepth: number): MaybeAsync<void> {
    this.#visit(this.root, 0, listDepth);
    return this.#pending && this.#awaitPending();
  }

  /** A promise may resolve to a list that holds more promises, so this repeats until none is left. */
  async #awaitPending(): Promise<void> {
    while (this.#pending!.length > 0) await Promise.all(this.#pending!.splice(0));
  }

  #visit(list: unknown[], index: number, depth: number): void {
    try {
      const value = list[index];
      if (value == null || value instanceof Error) return;
      if (isThenable(value)) return this.#awaitValue(list, index, depth, value);
      if (depth > 0) return this.#visitList(list, index, depth, value);
      this.objectCount++;
      const type = this.#findType(value, this.#context, this.#info);
      if (type instanceof Promise) this.#awaitType(list, index, value, type);
      else if (type) this.guardedObjects.push(new GuardedObject(value, type, list, index));
    } catch (error) {
      list[index] = toFailedItem(error);
    }
  }

  #visitList(list: unknown[], index: number, depth: number, value: object): void {
    if (typeof value === 'object' && typeof (value as Iterable<unknown>)[Symbol.iterator] === 'function') {
      const items = Array.from(value as Iterable<unknown>);
      list[index] = items;
      for (let at = 0; at < items.length; at++) this.#visit(items, at, depth - 1);
    } else if (typeof (value as AsyncIterable<unknown>)[Symbol.asyncIterator] === 'function') {
      list[index] = new StreamedList(value as AsyncIterable<unknown>);
      this.hasStreams = true;
    }
  }

  #awaitValue(list: unknown[], index: number, depth: number, promise: PromiseLike<unknown>): void {
    this.#addPending(list, index, promise, (value) => {
      list[index] = value;
      this.#visit(list, index, depth);
    });
  }

  #awaitType(
    list: unknown[],
    index: number,
    value: unknown,
    promise: Promise<GuardedType | undefined>,
  ): void {
    this.#addPending(list, index, promise, (type) => {
      if (type) this.guardedObjects.push(new GuardedObject(value, type, list, index));
    });
  }

  #addPending<Value>(
    list: unknown[],
    index: number,
    promise: PromiseLike<Value>,
    onValue: (value: Value) => void,
  ): void {
    (this.#pending ??= []).push(
      Promise.resolve(promise).then(onValue, (error: unknown) => {
        list[index] = toFailedItem(error);
      }),
    );
  }
}

/**
 * Returns an item that makes the executor report this error, as it would have without the filter. A thrown
 * value that is not an Error would pass for data, so it becomes a rejected promise.
 */
function toFailedItem(error: unknown): unknown {
  if (error instanceof Error) return error;
  const rejected = Promise.reject(error);
  rejected.catch(ignore);
  return rejected;
}
