import { responsePathAsArray, type GraphQLResolveInfo } from 'graphql';
import { Denial, toGraphQLError, type ErrorPath } from './denial.js';
import type { Enforcer, EnforcerState, MaybeDenial } from './enforcer.js';
import type { GuardedType } from './guard.js';
import type { Sanitizer } from './guarded-resolver.js';
import { lookAhead } from './look-ahead.js';
import { andThen, type MaybeAsync } from './maybe-async.js';
import { NOT_PREFETCHED } from './prefetched-results.js';
import { NO_ARGUMENTS } from './selected-guards.js';
import { SettledResult, StreamedList, type GuardedObject, type GuardedTypeFinder } from './settled-result.js';

/** What a field's return type says about its results. */
export interface ReturnTypeInfo {
  /** How many lists deep the objects are: 0 for `Project`, and 1 for `[Project]`. */
  readonly listDepth: number;
  readonly isNullable: boolean;
  /** True for `_entities`. A gateway matches its items by position, so OMIT must leave a null there. */
  readonly keepsPositions: boolean;
  /** The guarded types that the field can return. */
  readonly guardedTypes: readonly GuardedType[];
  /** True if one of those types has a guard on the type itself. Only then can an object be denied. */
  readonly hasTypeGuards: boolean;
  readonly findType: GuardedTypeFinder;
}

/** A resolver's result in which each denied object has been replaced with its `Denial`. */
export interface CheckedResult {
  readonly settled: SettledResult;
  readonly listDepth: number;
  readonly context: unknown;
  /** Set if any object could not be checked. The whole field then fails, which also hides a list's length. */
  failure: Denial | undefined;
}

const OMITTED = Symbol('omitted');

/**
 * Sits between one field's resolver and the executor. It runs the type guards of the returned objects.
 * It also starts the look-ahead, so that the guards on their fields can answer without a promise.
 */
export class ResultFilter {
  readonly returnType: ReturnTypeInfo;
  readonly #enforcer: Enforcer;
  readonly #sanitizer: Sanitizer | undefined;

  constructor(returnType: ReturnTypeInfo, enforcer: Enforcer, sanitizer: Sanitizer | undefined) {
    this.returnType = returnType;
    this.#enforcer = enforcer;
    this.#sanitizer = sanitizer;
  }

  /** Takes what the resolver returned, and returns what the executor should get. */
  apply(value: unknown, context: unknown, info: GraphQLResolveInfo): unknown {
    if (value == null || !(this.returnType.hasTypeGuards || this.#selectsGuards(context, info))) return value;
    return andThen(this.check(value, context, info), (checked) => this.buildValue(checked, info));
  }

  #selectsGuards(context: unknown, info: GraphQLResolveInfo): boolean {
    const state = this.#enforcer.getState(context, info);
    return (
      !(state instanceof Error) &&
      this.returnType.guardedTypes.some((type) => state.selector.select(type, info).length > 0)
    );
  }

  /** The first half of `apply`: it settles the result, looks ahead, and runs the type guards. */
  check(
    value: unknown,
    context: unknown,
    info: GraphQLResolveInfo,
    listDepth = this.returnType.listDepth,
  ): MaybeAsync<CheckedResult> {
    const settled = new SettledResult(value, this.returnType.findType, context, info);
    return andThen(settled.settle(listDepth), () => {
      const checked: CheckedResult = { settled, listDepth, context, failure: undefined };
      if (settled.guardedObjects.length === 0) return checked;
      const state = this.#getStateAfterResolver(context, info);
      const loading =
        state instanceof Error
          ? undefined
          : lookAhead(state, settled.guardedObjects, (object) => this.#getSelf(state, object), context, info);
      return andThen(loading, () => this.#runTypeGuards(state, checked, info));
    });
  }

  /** A root resolver may have written, so its result must not be checked with the state from before it. */
  #getStateAfterResolver(context: unknown, info: GraphQLResolveInfo): EnforcerState | Error {
    const state = this.#enforcer.getState(context, info);
    if (state instanceof Error || info.path.prev) return state;
    state.execution.finishRootResolver();
    return this.#enforcer.getState(context, info);
  }

  #getSelf(state: EnforcerState | Error, { value, type }: GuardedObject): unknown {
    return this.#sanitizer ? this.#sanitizer.hideUntrustedFields(value, type, state) : value;
  }

  #runTypeGuards(
    state: EnforcerState | Error,
    checked: CheckedResult,
    info: GraphQLResolveInfo,
  ): MaybeAsync<CheckedResult> {
    if (!this.returnType.hasTypeGuards) return checked;
    const { settled, context } = checked;
    const replaceIfDenied = (object: GuardedObject, denial: MaybeDenial): void => {
      if (denial === undefined) return;
      if (denial.kind === 'failure') checked.failure ??= denial;
      object.list[object.index] = denial;
      settled.deniedCount++;
    };
    const pending: Promise<void>[] = [];
    for (const object of settled.guardedObjects) {
      const { guards } = object.type;
      if (guards.length === 0) continue;
      const self = this.#getSelf(state, object);
      const prefetched = this.#enforcer.checkPrefetched(state, guards, self, info);
      const call = { self, args: NO_ARGUMENTS.args, context, conditionContext: NO_ARGUMENTS, info };
      const denial = prefetched === NOT_PREFETCHED ? this.#enforcer.check(state, guards, call) : prefetched;
      if (denial instanceof Promise) pending.push(denial.then((awaited) => replaceIfDenied(object, awaited)));
      else replaceIfDenied(object, denial);
    }
    return pending.length > 0 ? Promise.all(pending).then(() => checked) : checked;
  }

  /** The second half of `apply`: it drops each denied object, or turns it into an error or null. */
  buildValue(checked: CheckedResult, info: GraphQLResolveInfo): unknown {
    const { settled, failure } = checked;
    if (failure) throw toGraphQLError(failure, info);
    let [value] = settled.root;
    if (value instanceof Denial) {
      // A non-null field cannot omit its object, so it gets the error even under OMIT.
      value = value.kind === 'omit' && this.returnType.isNullable ? null : toGraphQLError(value, info);
    } else if (settled.deniedCount > 0 || settled.hasStreams) {
      value = this.#buildList(
        value,
        checked.listDepth,
        responsePathAsArray(info.path),
        checked.context,
        info,
      );
    }
    if (value instanceof Error) throw value;
    return value;
  }

  /** Errors are created only now, because the index in an error's path must not count omitted items. */
  #buildList(
    value: unknown,
    depth: number,
    path: ErrorPath,
    context: unknown,
    info: GraphQLResolveInfo,
  ): unknown {
    if (value instanceof StreamedList) return this.#filterStream(value, depth, path, context, info);
    if (depth === 0 || !Array.isArray(value)) return value;
    const kept: unknown[] = [];
    for (const item of value) {
      const built = this.#buildItem(item, depth - 1, path, kept.length, context, info);
      if (built !== OMITTED) kept.push(built);
    }
    return kept;
  }

  #buildItem(
    item: unknown,
    depth: number,
    path: ErrorPath,
    index: number,
    context: unknown,
    info: GraphQLResolveInfo,
  ): unknown {
    if (!(item instanceof Denial)) {
      return depth === 0 ? item : this.#buildList(item, depth, [...path, index], context, info);
    }
    if (item.kind !== 'omit') return toGraphQLError(item, info, [...path, index]);
    return this.returnType.keepsPositions ? null : OMITTED;
  }

  async *#filterStream(
    { source }: StreamedList,
    depth: number,
    path: ErrorPath,
    context: unknown,
    info: GraphQLResolveInfo,
  ): AsyncGenerator<unknown> {
    let index = 0;
    for await (const item of source) {
      const { settled, failure } = await this.check(item, context, info, depth - 1);
      if (failure) throw toGraphQLError(failure, info, [...path, index]);
      const built = this.#buildItem(settled.root[0], depth - 1, path, index, context, info);
      if (built === OMITTED) continue;
      index++;
      yield built;
    }
  }
}
