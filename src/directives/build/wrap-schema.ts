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
import { copySchema, type FieldConfig } from './copy-schema.js';
import { Enforcer } from '../execute/enforcer.js';
import { fieldCheck, guardResolver, withShortcut, type Resolver } from '../execute/guarded-resolver.js';
import type { ProtectOptions } from '../options.js';
import type { Plan } from './collect-guards.js';
import { RuntimeTypes } from '../execute/runtime-types.js';
import { Screen, type Shape } from '../execute/result-filter.js';
import { ENTITIES, type Subgraph } from '../federation/representation-sanitizer.js';
import { guardSubscription } from '../execute/subscription.js';

type Objects = Pick<Shape, 'plans' | 'hasTypeGuards' | 'classify'>;

/** Wraps the fields that have guards, and those that return an object that has. The rest stay as they are. */
export function wrapSchema(
  schema: GraphQLSchema,
  plan: Plan,
  subgraph: Subgraph | undefined,
  options: ProtectOptions,
): GraphQLSchema {
  const enforcer = new Enforcer(options);
  const runtimeTypes = new RuntimeTypes(plan.types, options.typeResolver);

  const guardedObjects = new Map<GraphQLNamedType, Objects>();
  for (const type of Object.values(schema.getTypeMap())) {
    const members = isAbstractType(type) ? schema.getPossibleTypes(type) : [type];
    const plans = members.flatMap(({ name }) => plan.types.get(name) ?? []).filter(({ isRoot }) => !isRoot);
    if (plans.length === 0) continue;
    guardedObjects.set(type, {
      plans,
      hasTypeGuards: plans.some(({ guards }) => guards.length > 0),
      classify: isAbstractType(type) ? runtimeTypes.classifier(type) : () => plans[0],
    });
  }

  function screenFor(returned: GraphQLOutputType, keepsPlaces: boolean): Screen | undefined {
    let depth = 0;
    let type = returned;
    while (type instanceof GraphQLList || type instanceof GraphQLNonNull) {
      if (type instanceof GraphQLList) depth++;
      type = type.ofType;
    }
    const objects = guardedObjects.get(type);
    const isNullable = !(returned instanceof GraphQLNonNull);
    return objects && new Screen({ ...objects, depth, isNullable, keepsPlaces }, enforcer, subgraph);
  }

  function wrapField(type: GraphQLObjectType, name: string, config: FieldConfig): void {
    const isEntities = subgraph !== undefined && name === ENTITIES && type === schema.getQueryType();
    const typePlan = plan.types.get(type.name);
    const fieldPlan = typePlan?.fields.get(name);
    const check = fieldPlan && fieldCheck(typePlan!, fieldPlan, enforcer, subgraph);
    const screen = screenFor(config.type, isEntities);
    if (!check && !screen && !isEntities) return;

    const own = config.resolve ?? options.fieldResolver ?? defaultFieldResolver;
    const resolve = isEntities ? subgraph.entities(own) : own;
    const screened: Resolver = screen
      ? (source, args, context, info) => screen.pass(resolve(source, args, context, info), context, info)
      : resolve;
    const guarded = check ? guardResolver(check, screened) : screened;
    const [sole, second] = fieldPlan?.guards ?? [];
    const isSimple = sole && !second && !subgraph && !typePlan?.isRoot && fieldPlan?.field.args.length === 0;
    config.resolve = isSimple ? withShortcut(enforcer, sole, screened, guarded) : guarded;

    if (type === schema.getSubscriptionType() && (check || screen?.shape.hasTypeGuards)) {
      const subscribe = config.subscribe ?? defaultFieldResolver;
      const field = { check, screen, subscribe, resolve, screened, guarded };
      Object.assign(config, guardSubscription(field, enforcer, runtimeTypes));
    }
  }

  return copySchema(schema, {
    field: wrapField,
    resolveType: (type) => (guardedObjects.has(type) ? runtimeTypes.resolver(type) : type.resolveType),
  });
}
