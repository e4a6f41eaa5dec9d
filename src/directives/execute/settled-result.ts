import type { GraphQLResolveInfo } from 'graphql';
import { ignore, isThenable, type MaybeAsync } from './maybe-async.js';
import type { TypePlan } from '../build/collect-guards.js';

/** One object in a field's result, and the place to write to if it is refused. */
export class Row {
  constructor(
    readonly value: unknown,
    readonly plan: TypePlan,
    readonly list: unknown[],
    readonly index: number,
  ) {}
}

/** A list that arrives item by item. It is judged as it is read. */
export class Stream {
  readonly source: AsyncIterable<unknown>;

  constructor(source: AsyncIterable<unknown>) {
    this.source = source;
  }
}

/** The plan of an object's type; undefined if that type has no guards. */
export type Classify = (
  value: unknown,
  context: unknown,
  info: GraphQLResolveInfo,
) => MaybeAsync<TypePlan | undefined>;

/**
 * A resolver's result with its promises settled and its lists copied into arrays, so that the
 * executor gets exactly the objects that were judged, and the host's own lists are never changed.
 */
export class Rows {
  /** Holds the whole result, so that it can be replaced like any item. */
  readonly top: [unknown];
  readonly guarded: Row[] = [];
  /** All objects, of guarded types or not. */
  count = 0;
  refused = 0;
  hasStreams = false;
  readonly #classify: Classify;
  readonly #context: unknown;
  readonly #info: GraphQLResolveInfo;
  #waiting: Promise<unknown>[] | undefined;

  constructor(value: unknown, classify: Classify, context: unknown, info: GraphQLResolveInfo) {
    this.top = [value];
    this.#classify = classify;
    this.#context = context;
    this.#info = info;
  }

  /** `depth` is how many lists deep the objects are. Never rejects: an error stays in its place. */
  gather(depth: number): MaybeAsync<void> {
    this.#visit(this.top, 0, depth);
    return this.#waiting && this.#drain();
  }

  async #drain(): Promise<void> {
    while (this.#waiting!.length > 0) await Promise.all(this.#waiting!.splice(0));
  }

  #visit(list: unknown[], index: number, depth: number): void {
    try {
      const value = list[index];
      if (value == null || value instanceof Error) return;
      if (isThenable(value)) return this.#awaitValue(list, index, depth, value);
      if (depth > 0) return this.#visitList(list, index, depth, value);
      this.count++;
      const plan = this.#classify(value, this.#context, this.#info);
      if (plan instanceof Promise) this.#awaitType(list, index, value, plan);
      else if (plan) this.guarded.push(new Row(value, plan, list, index));
    } catch (error) {
      list[index] = failed(error);
    }
  }

  #visitList(list: unknown[], index: number, depth: number, value: object): void {
    if (typeof value === 'object' && typeof (value as Iterable<unknown>)[Symbol.iterator] === 'function') {
      const items = Array.from(value as Iterable<unknown>);
      list[index] = items;
      for (let at = 0; at < items.length; at++) this.#visit(items, at, depth - 1);
    } else if (typeof (value as AsyncIterable<unknown>)[Symbol.asyncIterator] === 'function') {
      list[index] = new Stream(value as AsyncIterable<unknown>);
      this.hasStreams = true;
    }
  }

  #awaitValue(list: unknown[], index: number, depth: number, promise: PromiseLike<unknown>): void {
    this.#wait(list, index, promise, (value) => {
      list[index] = value;
      this.#visit(list, index, depth);
    });
  }

  #awaitType(list: unknown[], index: number, value: unknown, promise: Promise<TypePlan | undefined>): void {
    this.#wait(list, index, promise, (plan) => plan && this.guarded.push(new Row(value, plan, list, index)));
  }

  #wait<Value>(
    list: unknown[],
    index: number,
    promise: PromiseLike<Value>,
    next: (value: Value) => void,
  ): void {
    (this.#waiting ??= []).push(
      Promise.resolve(promise).then(next, (error: unknown) => {
        list[index] = failed(error);
      }),
    );
  }
}

/** What makes the executor report this error in this place, as it would have. */
function failed(error: unknown): unknown {
  if (error instanceof Error) return error;
  const rejected = Promise.reject(error);
  rejected.catch(ignore);
  return rejected;
}
