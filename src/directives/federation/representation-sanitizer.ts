import {
  getNamedType,
  isAbstractType,
  isCompositeType,
  isInterfaceType,
  isObjectType,
  type GraphQLNamedType,
  type GraphQLSchema,
} from 'graphql';
import { appliedTo, type Applied, type Element } from '../build/applied-directives.js';
import { linkedNames } from '../build/directive-names.js';
import type { Run } from '../execute/enforcer.js';
import type { Resolver } from '../execute/guarded-resolver.js';
import { only, outsideKeys, parseFieldSet, union, without, type FieldSet } from './field-sets.js';
import { executionOf } from '../execute/execution.js';
import type { Mistakes } from '../build/mistakes.js';
import type { TypePlan } from '../build/collect-guards.js';
import { reaching } from '../build/reachability.js';

export const ENTITIES = '_entities';

/** Finds the uses of one of Federation's directives, under whatever name the schema links it. */
export function federationDirective(schema: GraphQLSchema, name: string): (element: Element) => Applied[] {
  const names = [name, `federation__${name}`, ...Object.values(linkedNames(schema, name)).flat()];
  return (element) =>
    appliedTo(element).filter((applied) => names.includes(applied.name) && applied.args.fields);
}

/**
 * Keeps guards from resting on what a caller of `_entities` wrote. Reference resolvers often spread
 * the representation into their result, or are missing, so this takes two steps. A representation is
 * cut down to one key and the fields that some `@requires` names. Resolvers need those last fields,
 * so they stay, and guards are shown the object without them.
 */
export class Subgraph {
  /** Only the types from which a guard can be reached. */
  readonly #entities = new Map<string, { key: FieldSet; kept: FieldSet }[]>();
  readonly #hidden = new Map<string, FieldSet>();
  readonly #views = new Map<string, WeakMap<object, unknown>>();

  constructor(schema: GraphQLSchema, plans: ReadonlyMap<string, TypePlan>, mistakes: Mistakes) {
    const keyDirectives = federationDirective(schema, 'key');
    const requiresDirectives = federationDirective(schema, 'requires');
    const membersOf = (type: GraphQLNamedType): readonly GraphQLNamedType[] =>
      isAbstractType(type) ? schema.getPossibleTypes(type) : [type];
    const fieldsOf = (type: GraphQLNamedType) => (isObjectType(type) ? Object.values(type.getFields()) : []);
    const keysOf = (type: GraphQLNamedType): FieldSet[] =>
      keyDirectives(type)
        .sort((a, b) => Number(a.args.resolvable === false) - Number(b.args.resolvable === false))
        .map(({ args }) => parseFieldSet(args.fields));
    const requiredOf = (type: GraphQLNamedType): FieldSet =>
      union(
        membersOf(type)
          .flatMap(fieldsOf)
          .flatMap(requiresDirectives)
          .map(({ args }) => parseFieldSet(args.fields)),
      );
    const hide = (type: GraphQLNamedType, fields: FieldSet): void => {
      for (const member of membersOf(type)) {
        const hidden = union([
          this.#hidden.get(member.name) ?? new Map(),
          outsideKeys(fields, keysOf(member)),
        ]);
        if (hidden.size > 0) this.#hidden.set(member.name, hidden);
        for (const field of fieldsOf(member)) {
          const inner = fields.get(field.name);
          if (inner?.size) hide(getNamedType(field.type), inner);
        }
      }
    };

    const types = Object.values(schema.getTypeMap()).filter(isCompositeType);
    const leading = reaching<GraphQLNamedType>(
      types,
      (type) =>
        isAbstractType(type) ? membersOf(type) : fieldsOf(type).map((field) => getNamedType(field.type)),
      Array.from(plans.values(), (plan) => plan.type),
    );
    const served = membersOf(getNamedType(schema.getQueryType()!.getFields()[ENTITIES]!.type));
    for (const type of leading) {
      if (!isObjectType(type) && !isInterfaceType(type)) continue;
      const keys = keysOf(type);
      const required = keys.length > 0 ? requiredOf(type) : new Map();
      if (keys.length === 0 && served.includes(type)) {
        mistakes.add(
          { coordinate: type.name, node: type.astNode },
          'This entity has no @key in its SDL or extensions.directives, so its representations cannot be checked.',
        );
      }
      this.#entities.set(
        type.name,
        keys.map((key) => ({ key, kept: union([key, required]) })),
      );
      hide(type, required);
    }
    for (const name of this.#hidden.keys()) this.#views.set(name, new WeakMap());
  }

  /** Wraps the resolver of `_entities`. */
  entities(resolve: Resolver): Resolver {
    return (source, args, context, info) => {
      const execution = executionOf(context, info);
      if (execution) execution.hasRepresentations = true;
      const representations = (args.representations as unknown[]).map((item) => this.#cut(item));
      return resolve(source, { ...args, representations }, context, info);
    };
  }

  #cut(representation: unknown): unknown {
    const given = (representation ?? {}) as Record<string, unknown>;
    // Look-ups by name coerce, so `["Doc"]` would find the type too.
    const __typename = String(given.__typename);
    const keys = this.#entities.get(__typename);
    if (!keys) return representation;
    // With two keys, the resolver could load by one while the guard reads the other.
    const has = (name: string): boolean => given[name] != null;
    const chosen =
      keys.find(({ key }) => [...key.keys()].every(has)) ?? keys.find(({ key }) => [...key.keys()].some(has));
    return { ...(chosen && (only({ ...given }, chosen.kept) as object)), __typename };
  }

  /** An object as its guards may see it. */
  trusted(value: unknown, { type }: TypePlan, run: Run | Error): unknown {
    if (run instanceof Error || !run.execution.hasRepresentations) return value;
    const views = this.#views.get(type.name);
    if (!views || typeof value !== 'object' || value === null) return value;
    if (!views.has(value)) views.set(value, without(value, this.#hidden.get(type.name)!));
    return views.get(value);
  }
}
