import {
  getNamedType,
  isAbstractType,
  isInputObjectType,
  isObjectType,
  isRequiredArgument,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
} from 'graphql';
import type { Guard } from './bind-guard.js';
import { Mistakes, ProtectError, mistakeAt, type SchemaMistake } from './mistakes.js';
import { checkPrefix } from '../options.js';
import { planGuards, type Input, type Plan } from './collect-guards.js';
import { ENTITIES, federationDirective } from '../federation/representation-sanitizer.js';

export interface CoverageGap extends SchemaMistake {
  readonly kind: 'UNGUARDED' | 'GUARDED_ONLY_ON_RESULT' | 'GUARDED_ONLY_ON_TENANT';
}

type Field = GraphQLField<unknown, unknown>;

const ID_NAME = /^(?:id|ID|uuid)s?$|[a-z\d](?:Id|ID|Uuid|_id|_uuid)s?$/;

/** Lists what a schema leaves open. Throws a `ProtectError` if its guards are not well formed. */
export function coverage(
  schema: GraphQLSchema,
  options: { readonly prefix?: string | undefined } = {},
): CoverageGap[] {
  const { prefix = '' } = options;
  checkPrefix(prefix);
  const mistakes = new Mistakes();
  const plan = planGuards(schema, prefix, undefined, mistakes);
  if (mistakes.all.length > 0) throw new ProtectError(mistakes.all);
  return findGaps(schema, plan);
}

/** Walks from the roots, and from a subgraph's entities, as far as a viewer gets without meeting a guard. */
export function findGaps(schema: GraphQLSchema, { types, marks }: Plan): CoverageGap[] {
  const [query, mutation, subscription] = [
    schema.getQueryType(),
    schema.getMutationType(),
    schema.getSubscriptionType(),
  ];
  const gaps: CoverageGap[] = [];
  const typeGuards = (type: GraphQLObjectType): readonly Guard[] => types.get(type.name)?.guards ?? [];
  const objectsOf = (type: GraphQLNamedType): readonly GraphQLObjectType[] =>
    isAbstractType(type) ? schema.getPossibleTypes(type) : isObjectType(type) ? [type] : [];

  /** Each open type, with the first way found to it. */
  const open = new Map<GraphQLObjectType, string | undefined>();
  const reach = (type: GraphQLObjectType, through?: string): void => {
    if (!open.has(type) && typeGuards(type).length === 0) open.set(type, through);
  };
  for (const root of [query, mutation, subscription]) if (root) reach(root);
  const keysOf = federationDirective(schema, 'key');
  for (const type of Object.values(schema.getTypeMap())) {
    // `_entities` serves even a type whose key says `resolvable: false`, but such a stub holds only its key.
    if (keysOf(type).some(({ args }) => args.resolvable !== false)) {
      for (const entity of objectsOf(type)) reach(entity, `Query.${ENTITIES}`);
    }
  }

  function inspect(type: GraphQLObjectType, field: Field, through: string | undefined): void {
    const coordinate = `${type.name}.${field.name}`;
    const report = (kind: CoverageGap['kind'], message: string): void => {
      gaps.push({ kind, ...mistakeAt({ coordinate, node: field.astNode }, message) });
    };
    const plan = types.get(type.name)?.fields.get(field.name);
    // A guard on an optional argument is passed by leaving the argument out.
    const required = field.args.filter(isRequiredArgument).flatMap((arg) => plan?.inputs.get(arg) ?? []);
    const guards = [...(plan?.guards ?? []), ...required];
    const results = objectsOf(getNamedType(field.type));
    const isPublic = [type, ...type.getInterfaces()].some((owner) => {
      const declared = owner.getFields()[field.name];
      return declared && marks.get(declared)?.isPublic;
    });
    const resultHas = (test: (guard: Guard) => boolean): boolean =>
      type !== mutation && results.length > 0 && results.every((result) => typeGuards(result).some(test));

    if (guards.length > 0) {
      if (through !== undefined || isPublic || !guards.every(isOnTenant)) return;
      const id = findId(field.args, new Set());
      if (id === undefined || resultHas((guard) => !isOnTenant(guard))) return;
      return report(
        'GUARDED_ONLY_ON_TENANT',
        `It takes the id "${id}" but is guarded only on the session's tenant, so it accepts another tenant's id. ` +
          `Guard it on "type:{args.${id}}", or mark it @public if its resolver checks the tenant.`,
      );
    }
    for (const result of results) reach(result, coordinate);
    if (isPublic || marks.get(type)?.isPublic || resultHas(() => true)) return;
    const hasGuards = (result: GraphQLObjectType): boolean => types.has(result.name);
    const holdsGuarded = (result: GraphQLObjectType): boolean =>
      Object.values(result.getFields()).some((inner) => objectsOf(getNamedType(inner.type)).some(hasGuards));
    if (type === mutation && results.some((result) => hasGuards(result) || holdsGuarded(result))) {
      report(
        'GUARDED_ONLY_ON_RESULT',
        'Only its result is guarded, so the write happens before any refusal. Guard the mutation itself.',
      );
    } else {
      report(
        'UNGUARDED',
        `It has neither a guard nor @public${through ? `, and is reached through ${through}` : ''}.`,
      );
    }
  }

  for (const [type, through] of open) {
    for (const field of Object.values(type.getFields())) {
      if (type !== query || (field.name !== ENTITIES && field.name !== '_service'))
        inspect(type, field, through);
    }
  }
  return gaps;
}

function isOnTenant({ scope }: Guard): boolean {
  return scope.kind !== 'template';
}

/** The path of the first input that looks like an id. */
function findId(inputs: readonly Input[], seen: Set<GraphQLNamedType>): string | undefined {
  for (const { name, type: wrapped } of inputs) {
    const type = getNamedType(wrapped);
    if (!isInputObjectType(type)) {
      if (name !== 'clientMutationId' && (type.name === 'ID' || ID_NAME.test(name))) return name;
    } else if (!seen.has(type)) {
      const inner = findId(Object.values(type.getFields()), seen.add(type));
      if (inner !== undefined) return `${name}.${inner}`;
    }
  }
  return undefined;
}
