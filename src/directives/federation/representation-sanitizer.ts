import {
  getNamedType,
  isAbstractType,
  isCompositeType,
  isInterfaceType,
  isObjectType,
  type GraphQLNamedType,
  type GraphQLSchema,
} from 'graphql';
import type { MistakeCollector } from '../build/mistakes.js';
import { findNodesReaching } from '../build/reachability.js';
import type { EnforcerState } from '../execute/enforcer.js';
import { enterExecution } from '../execute/execution.js';
import type { GuardedType, Resolver } from '../execute/guard.js';
import type { Sanitizer } from '../execute/guarded-resolver.js';
import { ENTITIES_FIELD, createFederationReader } from './federation-directives.js';
import {
  hideFields,
  mergeFieldSets,
  parseFieldSet,
  pickFields,
  subtractKeys,
  type FieldSet,
} from './field-sets.js';

/**
 * Keeps a subgraph's guards from relying on values that a caller of `_entities` wrote, such as a false
 * `ownerId`. A reference resolver often spreads the representation into its result, and without a reference
 * resolver the representation is the result. So there are two steps:
 *
 * 1. Each representation is trimmed to one key, plus the fields that some `@requires` names.
 * 2. Resolvers need the required fields, so those stay, but guards see the object without them.
 */
export class RepresentationSanitizer implements Sanitizer {
  /** For each type from which a guard can be reached: its keys, and the fields to keep with each key. */
  readonly #keysByType = new Map<string, { key: FieldSet; kept: FieldSet }[]>();
  /** For each type, the fields that guards may not see. */
  readonly #hiddenFields = new Map<string, FieldSet>();
  /** An object always gets the same view, because prefetched results are found by identity. */
  readonly #views = new Map<string, WeakMap<object, unknown>>();

  constructor(
    schema: GraphQLSchema,
    guardedTypes: ReadonlyMap<string, GuardedType>,
    mistakes: MistakeCollector,
  ) {
    const readKeys = createFederationReader(schema, 'key');
    const readRequires = createFederationReader(schema, 'requires');
    const getMembers = (type: GraphQLNamedType): readonly GraphQLNamedType[] =>
      isAbstractType(type) ? schema.getPossibleTypes(type) : [type];
    const getFields = (type: GraphQLNamedType) => (isObjectType(type) ? Object.values(type.getFields()) : []);
    const getKeys = (type: GraphQLNamedType): FieldSet[] =>
      readKeys(type)
        .sort((a, b) => Number(a.args.resolvable === false) - Number(b.args.resolvable === false))
        .map(({ args }) => parseFieldSet(args.fields));
    const getRequiredFields = (type: GraphQLNamedType): FieldSet =>
      mergeFieldSets(
        getMembers(type)
          .flatMap(getFields)
          .flatMap(readRequires)
          .map(({ args }) => parseFieldSet(args.fields)),
      );
    const markHidden = (type: GraphQLNamedType, fields: FieldSet): void => {
      for (const member of getMembers(type)) {
        const hidden = mergeFieldSets([
          this.#hiddenFields.get(member.name) ?? new Map(),
          subtractKeys(fields, getKeys(member)),
        ]);
        if (hidden.size > 0) this.#hiddenFields.set(member.name, hidden);
        for (const field of getFields(member)) {
          const inner = fields.get(field.name);
          if (inner?.size) markHidden(getNamedType(field.type), inner);
        }
      }
    };

    const types = Object.values(schema.getTypeMap()).filter(isCompositeType);
    const typesReachingGuards = findNodesReaching<GraphQLNamedType>(
      types,
      (type) =>
        isAbstractType(type) ? getMembers(type) : getFields(type).map((field) => getNamedType(field.type)),
      Array.from(guardedTypes.values(), ({ definition }) => definition),
    );
    const entityTypes = getMembers(getNamedType(schema.getQueryType()!.getFields()[ENTITIES_FIELD]!.type));
    for (const type of typesReachingGuards) {
      if (!isObjectType(type) && !isInterfaceType(type)) continue;
      const keys = getKeys(type);
      const required = keys.length > 0 ? getRequiredFields(type) : new Map();
      if (keys.length === 0 && entityTypes.includes(type)) {
        mistakes.add(
          { coordinate: type.name, node: type.astNode },
          'This entity has no @key in its SDL or extensions.directives, so its representations cannot be checked.',
        );
      }
      this.#keysByType.set(
        type.name,
        keys.map((key) => ({ key, kept: mergeFieldSets([key, required]) })),
      );
      markHidden(type, required);
    }
    for (const name of this.#hiddenFields.keys()) this.#views.set(name, new WeakMap());
  }

  /** Returns a resolver for `_entities` that trims each representation before `resolve` sees it. */
  wrapEntitiesResolver(resolve: Resolver): Resolver {
    return (source, args, context, info) => {
      const execution = enterExecution(context, info);
      if (execution) execution.hasRepresentations = true;
      const representations = (args.representations as unknown[]).map((item) => this.#trim(item));
      return resolve(source, { ...args, representations }, context, info);
    };
  }

  #trim(representation: unknown): unknown {
    const given = (representation ?? {}) as Record<string, unknown>;
    // The subgraph's own look-up converts the name to a string, so `["Doc"]` would find the type too.
    const __typename = String(given.__typename);
    const keys = this.#keysByType.get(__typename);
    if (!keys) return representation;
    // Only one key is kept. With two, the resolver could load by one while the guard reads the other.
    const has = (name: string): boolean => given[name] != null;
    const chosen =
      keys.find(({ key }) => [...key.keys()].every(has)) ?? keys.find(({ key }) => [...key.keys()].some(has));
    return { ...(chosen && (pickFields({ ...given }, chosen.kept) as object)), __typename };
  }

  /** Returns the object as its guards may see it. Until `_entities` has run, that is the object itself. */
  hideUntrustedFields(
    value: unknown,
    { definition: type }: GuardedType,
    state: EnforcerState | Error,
  ): unknown {
    if (state instanceof Error || !state.execution.hasRepresentations) return value;
    const views = this.#views.get(type.name);
    if (!views || typeof value !== 'object' || value === null) return value;
    if (!views.has(value)) views.set(value, hideFields(value, this.#hiddenFields.get(type.name)!));
    return views.get(value);
  }
}
