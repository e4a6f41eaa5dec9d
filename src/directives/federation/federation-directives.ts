import type { GraphQLSchema } from 'graphql';
import { readDirectives, type AppliedDirective, type SchemaElement } from '../build/applied-directives.js';
import { findLinkedNames } from '../build/directive-names.js';

/** The root fields that Federation adds to a subgraph. */
export const ENTITIES_FIELD = '_entities';
export const SERVICE_FIELD = '_service';

/** Returns a function that reads an element's `@key` or `@requires`, under any name that `@link` gives it. */
export function createFederationReader(
  schema: GraphQLSchema,
  name: 'key' | 'requires',
): (element: SchemaElement) => AppliedDirective[] {
  const names = [name, `federation__${name}`, ...Object.values(findLinkedNames(schema, name)).flat()];
  return (element) =>
    readDirectives(element).filter((applied) => names.includes(applied.name) && applied.args.fields);
}
