import {
  Kind,
  getNamedType,
  isInputObjectType,
  type ArgumentNode,
  type FieldNode,
  type GraphQLInputObjectType,
  type ObjectFieldNode,
  type ValueNode,
} from 'graphql';
import { orderGuards, type Guard, type GuardedField, type InputValue } from './guard.js';

type Values = Readonly<Record<string, unknown>>;

/** Returns a field's guards, plus those of each argument and input field to which the client gave a value. */
export function findActiveGuards(
  field: GuardedField,
  args: Values,
  node: FieldNode,
  variables: Values,
): readonly Guard[] {
  if (field.inputs.size === 0) return field.guards;
  const inputGuards = new Set<Guard>();

  function visitInputs(
    inputs: readonly InputValue[],
    values: Values,
    nodes: readonly (ArgumentNode | ObjectFieldNode)[] | undefined,
  ): void {
    for (const input of inputs) {
      const guards = field.inputs.get(input);
      const value = guards && Object.hasOwn(values, input.name) ? values[input.name] : undefined;
      if (!guards || value === undefined) continue;
      const valueNode = nodes?.find(({ name }) => name.value === input.name)?.value;
      const isInQuery =
        valueNode && (valueNode.kind !== Kind.VARIABLE || Object.hasOwn(variables, valueNode.name.value));
      // Inside a variable, GraphQL fills in defaults before any resolver runs. A client that sends the
      // default there looks the same as one that leaves the field out, and has the same effect.
      if (!isInQuery && value === input.defaultValue) continue;
      for (const guard of guards) inputGuards.add(guard);
      const type = getNamedType(input.type);
      if (isInputObjectType(type)) visitValue(type, value, valueNode);
    }
  }

  function visitValue(type: GraphQLInputObjectType, value: unknown, valueNode: ValueNode | undefined): void {
    if (Array.isArray(value)) {
      for (const [index, item] of value.entries()) {
        visitValue(type, item, valueNode?.kind === Kind.LIST ? valueNode.values[index] : valueNode);
      }
    } else if (typeof value === 'object' && value !== null) {
      const nodes = valueNode?.kind === Kind.OBJECT ? valueNode.fields : undefined;
      visitInputs(Object.values(type.getFields()), value as Values, nodes);
    }
  }

  visitInputs(field.definition.args, args, node.arguments);
  return inputGuards.size === 0 ? field.guards : orderGuards([...field.guards, ...inputGuards]);
}
