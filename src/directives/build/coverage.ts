import { getRootTypes } from '@graphql-tools/utils';
import {
  getNamedType,
  isAbstractType,
  isInputObjectType,
  isObjectType,
  isRequiredArgument,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
} from 'graphql';
import type { Field, Guard, InputValue } from '../execute/guard.js';
import {
  ENTITIES_FIELD,
  SERVICE_FIELD,
  createFederationReader,
} from '../federation/federation-directives.js';
import { validatePrefix } from '../options.js';
import { collectGuards, type SchemaGuards } from './collect-guards.js';
import { MistakeCollector, ProtectError, createMistake, type SchemaMistake } from './mistakes.js';

/** A field that a viewer can reach without a sufficient guard. */
export interface CoverageGap extends SchemaMistake {
  /**
   * - `UNGUARDED`: there is no guard on the field or on what it returns, and no `@public`.
   * - `GUARDED_ONLY_ON_RESULT`: a mutation would write first, and be denied afterwards.
   * - `GUARDED_ONLY_ON_TENANT`: a root field takes an id, but is guarded only on the session's tenant, so it
   *   accepts another tenant's id.
   */
  readonly kind: 'UNGUARDED' | 'GUARDED_ONLY_ON_RESULT' | 'GUARDED_ONLY_ON_TENANT';
}

const ID_NAME = /^(?:id|ID|uuid)s?$|[a-z\d](?:Id|ID|Uuid|_id|_uuid)s?$/;

/**
 * Lists the fields that a schema leaves without a sufficient guard. It needs no policy and no database, so
 * it does not validate the names of permissions, roles and types. `protect` does that.
 *
 * @returns The gaps. The list is empty if the schema is fully covered.
 * @throws {ProtectError} If the schema's directives have mistakes.
 * @throws {RostraError} `BAD_USER_INPUT` if `prefix` cannot start a GraphQL name.
 * @example
 * it('guards every field', () => {
 *   expect(coverage(schema)).toEqual([]);
 * });
 */
export function coverage(
  schema: GraphQLSchema,
  options: {
    /** The prefix that was given to `prefixedDirectiveTypeDefs`. */
    readonly prefix?: string | undefined;
  } = {},
): CoverageGap[] {
  const { prefix = '' } = options;
  validatePrefix(prefix);
  const mistakes = new MistakeCollector();
  const schemaGuards = collectGuards(schema, prefix, undefined, mistakes);
  if (mistakes.all.length > 0) throw new ProtectError(mistakes.all);
  return findGaps(schema, schemaGuards);
}

/** Walks from the root types and a subgraph's entities, as far as a viewer can go without meeting a guard. */
export function findGaps(schema: GraphQLSchema, { types, annotations }: SchemaGuards): CoverageGap[] {
  const query = schema.getQueryType();
  const mutation = schema.getMutationType();
  const gaps: CoverageGap[] = [];
  const getTypeGuards = (type: GraphQLObjectType): readonly Guard[] => types.get(type.name)?.guards ?? [];
  const getObjectTypes = (type: GraphQLNamedType): readonly GraphQLObjectType[] =>
    isAbstractType(type) ? schema.getPossibleTypes(type) : isObjectType(type) ? [type] : [];

  // This maps each type that can be reached unguarded to the first field found that returns it.
  // The last loop below also visits the types that are added while it runs.
  const reachable = new Map<GraphQLObjectType, string | undefined>();
  const markReachable = (type: GraphQLObjectType, through?: string): void => {
    if (!reachable.has(type) && getTypeGuards(type).length === 0) reachable.set(type, through);
  };
  for (const root of getRootTypes(schema)) markReachable(root);
  const readKeys = createFederationReader(schema, 'key');
  for (const type of Object.values(schema.getTypeMap())) {
    // `_entities` serves even a type whose key says `resolvable: false`. Such a stub holds only its key,
    // so it is left out.
    if (readKeys(type).some(({ args }) => args.resolvable !== false)) {
      for (const entity of getObjectTypes(type)) markReachable(entity, `Query.${ENTITIES_FIELD}`);
    }
  }

  function inspectField(type: GraphQLObjectType, field: Field, through: string | undefined): void {
    const coordinate = `${type.name}.${field.name}`;
    const report = (kind: CoverageGap['kind'], message: string): void => {
      gaps.push({ kind, ...createMistake({ coordinate, node: field.astNode }, message) });
    };
    const guarded = types.get(type.name)?.fields.get(field.name);
    // A guard on an optional argument does not count, since a client can leave the argument out.
    const required = field.args.filter(isRequiredArgument).flatMap((arg) => guarded?.inputs.get(arg) ?? []);
    const guards = [...(guarded?.guards ?? []), ...required];
    const results = getObjectTypes(getNamedType(field.type));
    const isPublic = [type, ...type.getInterfaces()].some((owner) => {
      const declared = owner.getFields()[field.name];
      return declared && annotations.get(declared)?.isPublic;
    });
    const everyResultHasGuard = (test: (guard: Guard) => boolean): boolean =>
      type !== mutation && results.length > 0 && results.every((result) => getTypeGuards(result).some(test));

    if (guards.length > 0) {
      if (through !== undefined || isPublic || !guards.every(isOnTenant)) return;
      const id = findIdPath(field.args, new Set());
      if (id === undefined || everyResultHasGuard((guard) => !isOnTenant(guard))) return;
      return report(
        'GUARDED_ONLY_ON_TENANT',
        `It takes the id "${id}" but is guarded only on the session's tenant, so it accepts another tenant's id. ` +
          `Guard it on "type:{args.${id}}", or mark it @public if its resolver checks the tenant.`,
      );
    }
    for (const result of results) markReachable(result, coordinate);
    if (isPublic || annotations.get(type)?.isPublic || everyResultHasGuard(() => true)) return;
    const hasGuards = (result: GraphQLObjectType): boolean => types.has(result.name);
    const hasGuardedChild = (result: GraphQLObjectType): boolean =>
      Object.values(result.getFields()).some((inner) =>
        getObjectTypes(getNamedType(inner.type)).some(hasGuards),
      );
    if (type === mutation && results.some((result) => hasGuards(result) || hasGuardedChild(result))) {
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

  for (const [type, through] of reachable) {
    for (const field of Object.values(type.getFields())) {
      if (type !== query || (field.name !== ENTITIES_FIELD && field.name !== SERVICE_FIELD))
        inspectField(type, field, through);
    }
  }
  return gaps;
}

function isOnTenant({ template }: Guard): boolean {
  return template.kind !== 'ref';
}

/** Returns the path of the first argument or input field that looks like an id, such as `input.postId`. */
function findIdPath(inputs: readonly InputValue[], seen: Set<GraphQLNamedType>): string | undefined {
  for (const { name, type: wrapped } of inputs) {
    const type = getNamedType(wrapped);
    if (!isInputObjectType(type)) {
      if (name !== 'clientMutationId' && (type.name === 'ID' || ID_NAME.test(name))) return name;
    } else if (!seen.has(type)) {
      const inner = findIdPath(Object.values(type.getFields()), seen.add(type));
      if (inner !== undefined) return `${name}.${inner}`;
    }
  }
  return undefined;
}
