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
import { inOrder, type Guard } from '../build/bind-guard.js';
import type { FieldPlan, Input } from '../build/collect-guards.js';

type Values = Readonly<Record<string, unknown>>;

/** A field's guards, with those of each argument and input field that the client gave a value. */
export function givenGuards(
  plan: FieldPlan,
  args: Values,
  node: FieldNode,
  variables: Values,
): readonly Guard[] {
  if (plan.inputs.size === 0) return plan.guards;
  const given = new Set<Guard>();

  function visitInputs(
    inputs: readonly Input[],
    values: Values,
    nodes: readonly (ArgumentNode | ObjectFieldNode)[] | undefined,
  ): void {
    for (const input of inputs) {
      const guards = plan.inputs.get(input);
      const value = guards && Object.hasOwn(values, input.name) ? values[input.name] : undefined;
      if (!guards || value === undefined) continue;
      const written = nodes?.find(({ name }) => name.value === input.name)?.value;
      const isWritten =
        written && (written.kind !== Kind.VARIABLE || Object.hasOwn(variables, written.name.value));
      // Inside a variable, defaults are filled in before any resolver runs. There, the default itself
      // cannot be told from leaving the field out, and has the same effect.
      if (!isWritten && value === input.defaultValue) continue;
      for (const guard of guards) given.add(guard);
      const type = getNamedType(input.type);
      if (isInputObjectType(type)) visitValue(type, value, written);
    }
  }

  function visitValue(type: GraphQLInputObjectType, value: unknown, written: ValueNode | undefined): void {
    if (Array.isArray(value)) {
      for (const [index, item] of value.entries()) {
        visitValue(type, item, written?.kind === Kind.LIST ? written.values[index] : written);
      }
    } else if (typeof value === 'object' && value !== null) {
      const nodes = written?.kind === Kind.OBJECT ? written.fields : undefined;
      visitInputs(Object.values(type.getFields()), value as Values, nodes);
    }
  }

  visitInputs(plan.field.args, args, node.arguments);
  return given.size === 0 ? plan.guards : inOrder([...plan.guards, ...given]);
}
