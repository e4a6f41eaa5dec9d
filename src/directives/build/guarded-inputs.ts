import {
  getNamedType,
  isInputObjectType,
  type GraphQLInputField,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLNamedType,
  type GraphQLSchema,
} from 'graphql';
import type { Element } from './applied-directives.js';
import type { Marks } from './annotation-reader.js';
import { reaching } from './reachability.js';

/**
 * Gives the input fields inside a type, at any depth, that are guarded or lead to one that is.
 * A request's values are searched along these fields alone.
 */
export function guardedInputs(
  schema: GraphQLSchema,
  marks: ReadonlyMap<Element, Marks>,
): (type: GraphQLInputType) => readonly GraphQLInputField[] {
  const fieldsOf = (type: GraphQLNamedType): GraphQLInputField[] =>
    Object.values((type as GraphQLInputObjectType).getFields());
  const inputs = Object.values(schema.getTypeMap()).filter(isInputObjectType);
  const leading = reaching<GraphQLNamedType>(
    inputs,
    (type) => fieldsOf(type).map((field) => getNamedType(field.type)),
    inputs.filter((type) => fieldsOf(type).some((field) => marks.has(field))),
  );
  const known = new Map<GraphQLNamedType, GraphQLInputField[]>();

  return (wrapped) => {
    const start = getNamedType(wrapped);
    if (!leading.has(start)) return [];
    if (known.has(start)) return known.get(start)!;
    const found: GraphQLInputField[] = [];
    const types = new Set<GraphQLNamedType>([start]);
    for (const type of types) {
      for (const field of fieldsOf(type)) {
        const inner = getNamedType(field.type);
        if (leading.has(inner)) types.add(inner);
        if (leading.has(inner) || marks.has(field)) found.push(field);
      }
    }
    known.set(start, found);
    return found;
  };
}
