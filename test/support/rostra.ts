import { graphql, type GraphQLSchema } from 'graphql';
import { parse } from 'yaml';
import { Rostra, type RostraOptions, type SessionOptions } from '../../src/index.js';
import { cleanUp, emptyStore } from './database.js';
import { cleanStore } from './store-pool.js';

const opened = new WeakMap<object, { options: RostraOptions; statements: string[][] }>();

/** A test that sets `migrate` is about migration, so it gets a store that has never been migrated. */
function chooseStore({ database, migrate }: Partial<RostraOptions>) {
  if (database) return {};
  return migrate === undefined ? cleanStore() : emptyStore();
}

/** A Rostra on an empty store, closed when the test (or else the file) ends. A policy may be YAML text. */
export async function openRostra(
  policy: string | object,
  more: Partial<RostraOptions> = {},
): Promise<Rostra> {
  const store = await chooseStore(more);
  const options = {
    ...store,
    pruneSeconds: 0,
    policy: typeof policy === 'string' ? (parse(policy) ?? {}) : policy,
    ...more,
  } as RostraOptions;
  const statements: string[][] = [];
  const rostra = await Rostra.open({
    ...options,
    onStatement: (statement) => {
      for (const list of statements) list.push(statement.text);
      options.onStatement?.(statement);
    },
  });
  opened.set(rostra, { options, statements });
  cleanUp(() => rostra.close());
  return rostra;
}

/** Another Rostra on the same store, with a cache of its own, as another process would have. */
export function openTwin(rostra: Rostra, more: Partial<RostraOptions> = {}) {
  const { policy, ...rest } = { ...opened.get(rostra)!.options, ...more };
  return openRostra(policy, rest);
}

export function schemaOf(rostra: Rostra) {
  return opened.get(rostra)!.options.schema!;
}

/** How many SQL statements the Rostra sends while `work` runs. */
export async function countStatements(rostra: Rostra, work: () => unknown) {
  const { statements } = opened.get(rostra)!;
  const list: string[] = [];
  statements.push(list);
  try {
    await work();
  } finally {
    statements.splice(statements.indexOf(list), 1);
  }
  return list.length;
}

/** Runs a query on the management API, and gives its result as a client would see it. */
export async function ask(
  rostra: Rostra,
  who: string | null | SessionOptions,
  source: string,
  variableValues?: Record<string, unknown>,
  schema: GraphQLSchema = rostra.schema,
): Promise<{ data?: any; errors?: any[] }> {
  const authz = rostra.session(typeof who === 'object' && who ? who : { subject: who });
  return JSON.parse(
    JSON.stringify(await graphql({ schema, source, variableValues, contextValue: { authz } })),
  );
}

/** The code with which a call fails, or `OK`. */
export function codeOf(call: Promise<unknown>) {
  return call.then(
    () => 'OK',
    (error) => error.code ?? Promise.reject(error),
  );
}
