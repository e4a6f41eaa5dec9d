import {
  defaultTypeResolver,
  type GraphQLAbstractType,
  type GraphQLResolveInfo,
  type GraphQLTypeResolver,
} from 'graphql';
import type { GuardedType } from './guard.js';
import { isThenable } from './maybe-async.js';
import type { GuardedTypeFinder } from './settled-result.js';

type TypeResolver = GraphQLTypeResolver<unknown, unknown>;

/**
 * Finds the type of an object behind an interface or a union, and makes the executor use the same type.
 * If `resolveType` were called twice, an object could be checked as one type and served as another.
 */
export class RuntimeTypes {
  readonly #guardedTypes: ReadonlyMap<string, GuardedType>;
  readonly #defaultResolver: TypeResolver;
  /** What `resolveType` returned, by the field's response path and then by object. */
  readonly #resolved = new WeakMap<GraphQLResolveInfo['path'], Map<unknown, ReturnType<TypeResolver>>>();

  constructor(
    guardedTypes: ReadonlyMap<string, GuardedType>,
    defaultResolver: TypeResolver = defaultTypeResolver,
  ) {
    this.#guardedTypes = guardedTypes;
    this.#defaultResolver = defaultResolver;
  }

  /** Returns the function for a `ResultFilter`. It calls the host's `resolveType`, and records the result. */
  createFinder(type: GraphQLAbstractType): GuardedTypeFinder {
    const resolveType = type.resolveType ?? this.#defaultResolver;
    // Yoga's executor lets `resolveType` return the type itself, as well as its name.
    const findByName = (name: unknown): GuardedType | undefined =>
      this.#guardedTypes.get(
        typeof name === 'string' ? name : String((name as { name?: unknown } | null)?.name),
      );
    return (value, context, info) => {
      let resolved = this.#resolved.get(info.path);
      if (!resolved) this.#resolved.set(info.path, (resolved = new Map()));
      if (!resolved.has(value)) {
        resolved.set(
          value,
          resolveType(value, context, info, info.schema.getType(type.name) as GraphQLAbstractType),
        );
      }
      const name = resolved.get(value);
      if (!isThenable(name)) return findByName(name);
      const promise = Promise.resolve(name);
      resolved.set(value, promise);
      return promise.then(findByName);
    };
  }

  /** Returns the `resolveType` for the executor. It repeats the recorded result, if there is one. */
  createTypeResolver(type: GraphQLAbstractType): TypeResolver {
    const resolveType = type.resolveType ?? this.#defaultResolver;
    return (value, context, info, abstractType) => {
      const resolved = this.#resolved.get(info.path);
      return resolved?.has(value) ? resolved.get(value) : resolveType(value, context, info, abstractType);
    };
  }

  /**
   * Shares the recorded types, since a subscription's event is checked and delivered with different
   * `info`s.
   */
  carryOver(from: GraphQLResolveInfo, to: GraphQLResolveInfo): void {
    const resolved = this.#resolved.get(from.path);
    if (resolved) this.#resolved.set(to.path, resolved);
  }
}
