import {
  GraphQLList,
  GraphQLNonNull,
  defaultFieldResolver,
  isAbstractType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
} from 'graphql';
import { Enforcer } from '../execute/enforcer.js';
import type { GuardedType, Resolver } from '../execute/guard.js';
import { addFastPath, createFieldCheck, guardResolver } from '../execute/guarded-resolver.js';
import { ResultFilter, type ReturnTypeInfo } from '../execute/result-filter.js';
import { RuntimeTypes } from '../execute/runtime-types.js';
import { guardSubscription } from '../execute/subscription.js';
import { ENTITIES_FIELD } from '../federation/federation-directives.js';
import type { RepresentationSanitizer } from '../federation/representation-sanitizer.js';
import type { ProtectOptions } from '../options.js';
import { copySchema, type FieldConfig } from './copy-schema.js';

/** The part of `ReturnTypeInfo` that does not depend on the list and non-null wrappers. */
type NamedTypeInfo = Pick<ReturnTypeInfo, 'guardedTypes' | 'hasTypeGuards' | 'findType'>;

/**
 * Returns a copy of the schema that enforces its guards. It wraps the resolver of each field that has a
 * guard or can return a guarded type, and of a subgraph's `_entities`. Other fields keep their resolvers.
 */
export function wrapSchema(
  schema: GraphQLSchema,
  types: ReadonlyMap<string, GuardedType>,
  sanitizer: RepresentationSanitizer | undefined,
  options: ProtectOptions,
): GraphQLSchema {
  const enforcer = new Enforcer(options);
  const runtimeTypes = new RuntimeTypes(types, options.typeResolver);

  // These are the guarded types, and the interfaces and unions that include one.
  const filteredTypes = new Map<GraphQLNamedType, NamedTypeInfo>();
  for (const type of Object.values(schema.getTypeMap())) {
    const members = isAbstractType(type) ? schema.getPossibleTypes(type) : [type];
    const guardedTypes = members.flatMap(({ name }) => types.get(name) ?? []).filter(({ isRoot }) => !isRoot);
    if (guardedTypes.length === 0) continue;
    filteredTypes.set(type, {
      guardedTypes,
      hasTypeGuards: guardedTypes.some(({ guards }) => guards.length > 0),
      findType: isAbstractType(type) ? runtimeTypes.createFinder(type) : () => guardedTypes[0],
    });
  }

  /** Returns undefined if a field of this type cannot return a guarded type. */
  function createFilter(returnType: GraphQLOutputType, keepsPositions: boolean): ResultFilter | undefined {
    let listDepth = 0;
    let type = returnType;
    while (type instanceof GraphQLList || type instanceof GraphQLNonNull) {
      if (type instanceof GraphQLList) listDepth++;
      type = type.ofType;
    }
    const named = filteredTypes.get(type);
    const isNullable = !(returnType instanceof GraphQLNonNull);
    return (
      named && new ResultFilter({ ...named, listDepth, isNullable, keepsPositions }, enforcer, sanitizer)
    );
  }

  function wrapField(parent: GraphQLObjectType, name: string, config: FieldConfig): void {
    const isEntities = sanitizer !== undefined && name === ENTITIES_FIELD && parent === schema.getQueryType();
    const type = types.get(parent.name);
    const field = type?.fields.get(name);
    const check = field && createFieldCheck(type!, field, enforcer, sanitizer);
    const filter = createFilter(config.type, isEntities);
    if (!check && !filter && !isEntities) return;

    const original = config.resolve ?? options.fieldResolver ?? defaultFieldResolver;
    const resolve = isEntities ? sanitizer.wrapEntitiesResolver(original) : original;
    const filtered: Resolver = filter
      ? (source, args, context, info) => filter.apply(resolve(source, args, context, info), context, info)
      : resolve;
    const guarded = check ? guardResolver(check, filtered) : filtered;
    // The fast path looks results up by `source`, which is not what guards see at the root or in a subgraph.
    const hasFastPath =
      field?.guards.length === 1 && field.definition.args.length === 0 && !type?.isRoot && !sanitizer;
    config.resolve = hasFastPath ? addFastPath(enforcer, field.guards[0]!, filtered, guarded) : guarded;

    if (parent === schema.getSubscriptionType() && (check || filter?.returnType.hasTypeGuards)) {
      const subscribe = config.subscribe ?? defaultFieldResolver;
      const subscription = { check, filter, subscribe, resolve, filtered, guarded };
      Object.assign(config, guardSubscription(subscription, enforcer, runtimeTypes));
    }
  }

  return copySchema(schema, {
    editField: wrapField,
    getTypeResolver: (type) =>
      filteredTypes.has(type) ? runtimeTypes.createTypeResolver(type) : type.resolveType,
  });
}
