import {
  defaultTypeResolver,
  type GraphQLAbstractType,
  type GraphQLResolveInfo,
  type GraphQLTypeResolver,
} from 'graphql';
import { isThenable } from './maybe-async.js';
import type { TypePlan } from '../build/collect-guards.js';
import type { Classify } from './settled-result.js';

type TypeResolver = GraphQLTypeResolver<unknown, unknown>;

/**
 * Finds the type of an object behind an interface or union, and makes the executor take the same
 * answer. If the two could differ, an object might be judged as one type and served as another.
 */
export class RuntimeTypes {
  readonly #plans: ReadonlyMap<string, TypePlan>;
  readonly #fallback: TypeResolver;
  readonly #found = new WeakMap<GraphQLResolveInfo['path'], Map<unknown, ReturnType<TypeResolver>>>();

  constructor(plans: ReadonlyMap<string, TypePlan>, fallback: TypeResolver = defaultTypeResolver) {
    this.#plans = plans;
    this.#fallback = fallback;
  }

  classifier(type: GraphQLAbstractType): Classify {
    const resolveType = type.resolveType ?? this.#fallback;
    const planOf = (name: unknown): TypePlan | undefined =>
      // Yoga's executor also accepts the type itself.
      this.#plans.get(typeof name === 'string' ? name : String((name as { name?: unknown } | null)?.name));
    return (value, context, info) => {
      let found = this.#found.get(info.path);
      if (!found) this.#found.set(info.path, (found = new Map()));
      if (!found.has(value)) {
        found.set(
          value,
          resolveType(value, context, info, info.schema.getType(type.name) as GraphQLAbstractType),
        );
      }
      const name = found.get(value);
      if (!isThenable(name)) return planOf(name);
      const promise = Promise.resolve(name);
      found.set(value, promise);
      return promise.then(planOf);
    };
  }

  resolver(type: GraphQLAbstractType): TypeResolver {
    const resolveType = type.resolveType ?? this.#fallback;
    return (value, context, info, abstractType) => {
      const found = this.#found.get(info.path);
      return found?.has(value) ? found.get(value) : resolveType(value, context, info, abstractType);
    };
  }

  /** A subscription's event is judged under one `info` and delivered under another. */
  carry(from: GraphQLResolveInfo, to: GraphQLResolveInfo): void {
    const found = this.#found.get(from.path);
    if (found) this.#found.set(to.path, found);
  }
}
