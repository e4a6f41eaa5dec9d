import { buildSchema, type GraphQLField, type GraphQLSchema } from 'graphql';
import { assertDefined } from '../model/collections.js';
import { apiSdl, directivesSdl } from '../model/sdl.generated.js';
import type { SessionIdentity } from './identity.js';
import { buildVariables } from './inputs.js';
import { exactJson } from './json.js';
import type { ClientSettings } from './options.js';
import { decode, printSelection } from './results.js';
import { Transport } from './transport.js';

export type Field = GraphQLField<unknown, unknown>;

/**
 * The API's schema in this version of the package. The client derives its documents from it, and validates
 * inputs and results against it.
 */
export const apiSchema: GraphQLSchema = buildSchema(directivesSdl + apiSdl, { assumeValid: true });

/** Builds the GraphQL document that calls one root field. `count` says whether to select `totalCount`. */
export function buildDocument(operation: string, { name, args, type }: Field, count = true): string {
  const list = (items: string[]): string => (items.length > 0 ? `(${items.join(' ')})` : '');
  const declared = args.map(
    // A variable for an argument with a default may be left out.
    (arg) => `$${arg.name}:${arg.defaultValue === undefined ? arg.type : String(arg.type).replace(/!$/, '')}`,
  );
  const passed = args.map((arg) => `${arg.name}:$${arg.name}`);
  return `${operation} ${name}${list(declared)}{${name}${list(passed)}${printSelection(type, count)}}`;
}

/** Calls the server's root fields by name. */
export class ApiClient {
  readonly transport: Transport;
  /**
   * The number of writes that have ended, even in failure. `RemoteAuthorizer` drops its cache when this
   * changes.
   */
  writeCount = 0;

  constructor(readonly settings: ClientSettings) {
    this.transport = new Transport(settings);
  }

  /** Runs the query or mutation of this name, as the key or, with `actFor`, for a subject. */
  async call(name: string, input?: unknown, page?: unknown, actFor?: SessionIdentity): Promise<unknown> {
    const write = apiSchema.getMutationType()?.getFields()[name];
    const field = write ?? assertDefined(apiSchema.getQueryType()?.getFields()[name]);
    const count = (page as { count?: unknown } | null | undefined)?.count !== false;
    const body = exactJson({
      query: buildDocument(write ? 'mutation' : 'query', field, count),
      variables: buildVariables(field, input, page),
      extensions: actFor && { actFor: actFor.payload },
    });
    try {
      return decode(field.type, (await this.transport.send(body, write ? 'write' : 'read'))[name], count);
    } finally {
      if (write) this.writeCount++;
    }
  }
}
