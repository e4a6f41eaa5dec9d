import {
  getNamedType,
  isInputObjectType,
  type GraphQLInputField,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLNamedType,
  type GraphQLSchema,
} from 'graphql';
import type { SchemaElement } from './applied-directives.js';
import type { Annotations } from './annotation-reader.js';
import { findNodesReaching } from './reachability.js';

/**
 * Returns a function that lists the input fields inside a type, at any depth, that have a guard or contain
 * a field that has one. When a request arrives, only these fields of its arguments are searched.
 */
export function createGuardedInputFinder(
  schema: GraphQLSchema,
  annotations: ReadonlyMap<SchemaElement, Annotations>,
): (type: GraphQLInputType) => readonly GraphQLInputField[] {
  const getFields = (type: GraphQLNamedType): GraphQLInputField[] =>
    Object.values((type as GraphQLInputObjectType).getFields());
  const inputTypes = Object.values(schema.getTypeMap()).filter(isInputObjectType);
  const typesWithGuards = findNodesReaching<GraphQLNamedType>(
    inputTypes,
    (type) => getFields(type).map((field) => getNamedType(field.type)),
    inputTypes.filter((type) => getFields(type).some((field) => annotations.has(field))),
  );
  const cache = new Map<GraphQLNamedType, GraphQLInputField[]>();

  return (wrapped) => {
    const start = getNamedType(wrapped);
    if (!typesWithGuards.has(start)) return [];
    if (cache.has(start)) return cache.get(start)!;
    const found: GraphQLInputField[] = [];
    const types = new Set<GraphQLNamedType>([start]);
    for (const type of types) {
      for (const field of getFields(type)) {
        const inner = getNamedType(field.type);
        if (typesWithGuards.has(inner)) types.add(inner);
        if (typesWithGuards.has(inner) || annotations.has(field)) found.push(field);
      }
    }
    cache.set(start, found);
    return found;
  };
}
