import { postExecRule, wrapExecuteFn } from '@graphql-authz/core';
import SchemaBuilder from '@pothos/core';
import ScopeAuthPlugin from '@pothos/plugin-scope-auth';
import { execute } from 'graphql';
import { applyMiddleware } from 'graphql-middleware';
import { allow, rule, shield } from 'graphql-shield';

/**
 * The peers store no roles, so each is handed its answers in memory, synchronously, with its caching set to
 * whichever is fastest here. Each gives a function from a document to its result.
 */
export function listPeers({ schema, rows, guarded, open, may }) {
  const each = (make) => Object.fromEntries(guarded.map((field) => [field, make(field)]));

  const rules = { Row: each((field) => rule({ cache: 'no_cache' })((row) => may(row, field))) };
  const shielded = applyMiddleware(schema, shield(rules, { fallbackRule: allow }));

  const authz = wrapExecuteFn(execute, {
    rules: each((field) =>
      postExecRule({ selectionSet: '{ id }' })((_context, _args, _value, row) => may(row, field)),
    ),
    authSchema: { Row: each((field) => ({ __authz: { rules: [field] } })) },
  });

  const builder = new SchemaBuilder({ plugins: [ScopeAuthPlugin], scopeAuth: { authScopes: () => ({}) } });
  const Row = builder.objectRef('Row').implement({
    fields: (t) => ({
      ...Object.fromEntries(open.map((field) => [field, t.exposeString(field)])),
      ...each((field) => t.exposeString(field, { authScopes: (row) => may(row, field) })),
    }),
  });
  builder.queryType({ fields: (t) => ({ rows: t.field({ type: [Row], resolve: () => rows }) }) });
  const pothos = builder.toSchema();

  return {
    'graphql-shield': (document) => execute({ schema: shielded, document, contextValue: {} }),
    'graphql-authz': (document) => authz({ schema, document, contextValue: {} }),
    Pothos: (document) => execute({ schema: pothos, document, contextValue: {} }),
  };
}
