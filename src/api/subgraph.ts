import { makeExecutableSchema } from '@graphql-tools/schema';
import { parse, print, type GraphQLResolveInfo, type GraphQLSchema } from 'graphql';
import { protect } from '../directives/protect.js';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import { badInput, quote } from '../model/errors.js';
import { requireWithin } from '../model/limits.js';
import { apiSdl, directivesSdl } from '../model/sdl.generated.js';
import { operations } from '../operations/index.js';
import { buildVocabulary } from '../policy/vocabulary.js';
import { getCaller, type ApiContext } from './context.js';
import { Prefix, ROOT_TYPES } from './prefix.js';
import { buildResolvers } from './schema.js';
import { ENTITY_TYPES, FEDERATION_LINK, forGateway, withFederation } from './subgraph-sdl.js';

const ENTITY_QUERIES = { Tenant: 'tenant', Roleable: 'roleable', Assignable: 'assignable' } as const;

/** The management API as a Federation 2 subgraph. */
export function buildSubgraph(policy: CompiledPolicy, prefixText = ''): GraphQLSchema {
  const api = parse(apiSdl);
  const prefix = new Prefix(prefixText, api);
  const sdl = `${FEDERATION_LINK}\n\n${print(prefix.document(withFederation(forGateway(api))))}\n`;
  const federation = `
    scalar _Any
    type _Service { sdl: String }
    union _Entity = ${ENTITY_TYPES.map((name) => prefix.type(name)).join(' | ')}
    extend type Query {
      _service: _Service!
      _entities(representations: [_Any!]!): [_Entity]!
    }`;
  const schema = makeExecutableSchema({
    typeDefs: [directivesSdl, prefix.document(withFederation(api)), federation],
    resolvers: [
      prefix.resolvers(buildResolvers(policy)) as Record<string, never>,
      { Query: { _service: () => ({ sdl }), _entities: buildEntitiesResolver(prefix) } },
    ],
    // `@key` and `@shareable` stay undefined here, so that introspection does not list them.
    assumeValidSDL: true,
  });
  return withUnlistedNames(protect(schema, buildVocabulary(policy.spec)), prefix);
}

/** Loads each entity with the query of its type, so it is authorized and batched as that query is. */
function buildEntitiesResolver(prefix: Prefix) {
  const queries = new Map(ENTITY_TYPES.map((name) => [prefix.type(name), operations[ENTITY_QUERIES[name]]]));
  return (
    _parent: unknown,
    { representations }: { representations: readonly { __typename?: unknown; ref?: unknown }[] },
    context: ApiContext,
    info: GraphQLResolveInfo,
  ): Promise<unknown[]> => {
    const caller = getCaller(context, info);
    requireWithin(caller.runtime.limits, 'batch', representations.length, 'The number of representations');
    const load = async ({ __typename, ref }: (typeof representations)[number]): Promise<unknown> => {
      const query = queries.get(__typename as string);
      if (!query) throw badInput(`__typename: ${quote(__typename)} is no entity here.`);
      const entity = await query(caller, { ref });
      return entity && { ...entity, __typename };
    };
    return Promise.all(representations.map((each) => load(each).catch((error: unknown) => error)));
  };
}

/**
 * Adds names as properties that are not enumerable. Validation and execution look a name up, so they find these, but
 * introspection does not list them. That hides Federation's fields, and lets plain names work under a prefix.
 */
function withUnlistedNames(schema: GraphQLSchema, prefix: Prefix): GraphQLSchema {
  const unlist = (names: Record<string, unknown>, name: string, served = name): void => {
    if (served in names) Object.defineProperty(names, name, { value: names[served], enumerable: false });
  };
  const types = schema.getTypeMap();
  for (const name of ['_Any', '_Entity', '_Service']) unlist(types, name);
  for (const [name, served] of prefix.types) unlist(types, name, served);
  for (const root of ROOT_TYPES) {
    const type = types[root];
    if (!type || !('getFields' in type)) continue;
    for (const name of ['_service', '_entities']) unlist(type.getFields(), name);
    for (const [name, served] of prefix.fields) unlist(type.getFields(), name, served);
  }
  return schema;
}
