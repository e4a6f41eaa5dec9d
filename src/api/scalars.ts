import { GraphQLError, GraphQLScalarType, valueFromASTUntyped } from 'graphql';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import { RostraError } from '../model/errors.js';
import { anyObject, instant, parse } from '../runtime/input/validators.js';

function defineScalar<Value>(
  name: string,
  read: (value: unknown) => Value,
  serialize: (value: Value) => unknown,
): GraphQLScalarType {
  const parseValue = (value: unknown, node?: Parameters<typeof valueFromASTUntyped>[0]): Value => {
    try {
      return read(value);
    } catch (error) {
      if (!(error instanceof RostraError)) throw error;
      throw new GraphQLError(error.message, { nodes: node, originalError: error });
    }
  };
  return new GraphQLScalarType({
    name,
    serialize: (value) => serialize(value as Value),
    parseValue: (value) => parseValue(value),
    parseLiteral: (node, variables) => parseValue(valueFromASTUntyped(node, variables), node),
  });
}

/** A malformed ref is refused here, so that the client gets `BAD_USER_INPUT` and not a guard's `FORBIDDEN`. */
export function buildScalars(
  policy: CompiledPolicy,
): Record<'Ref' | 'DateTime' | 'JSONObject', GraphQLScalarType> {
  return {
    Ref: defineScalar(
      'Ref',
      (value) => policy.parseRef(value),
      (ref) => ref,
    ),
    DateTime: defineScalar(
      'DateTime',
      (value) => parse(instant, value),
      (date) => date.toISOString(),
    ),
    JSONObject: defineScalar(
      'JSONObject',
      (value) => parse(anyObject, value),
      (object) => object,
    ),
  };
}
