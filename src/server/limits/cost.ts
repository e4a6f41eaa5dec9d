import {
  Kind,
  getNamedType,
  getNullableType,
  isListType,
  valueFromASTUntyped,
  type DocumentNode,
  type FieldNode,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
  type ValueNode,
} from 'graphql';
import { getOrAdd } from '../../model/collections.js';
import { measureJson } from './exceeded.js';
import { indexFragments } from './shape.js';

type Variables = Readonly<Record<string, unknown>>;

/** The assumed length of a list whose length the query does not give. */
const ASSUMED_LIST_SIZE = 10;
const ASSUMED_INTROSPECTION_LIST_SIZE = 4;
/** The fixed cost of a page, which takes a SQL statement however few items it has. */
const PAGE_COST = 100;
const BATCH_ARGUMENTS = ['inputs', 'questions', 'representations'];

/**
 * Estimates how many values a valid operation takes in and returns. A field counts once for each item that it
 * may be resolved on, and each use of a variable counts the values in that variable.
 */
export function estimateCost(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  given: Variables,
): number {
  const fragments = indexFragments(document);
  const variables: Record<string, unknown> = Object.create(null);
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    variables[name] = Object.hasOwn(given, name)
      ? given[name]
      : defaultValue && valueFromASTUntyped(defaultValue);
  }
  const sizes = new Map<string, number>();

  function estimateValue(node: ValueNode): number {
    if (node.kind === Kind.LIST) return node.values.reduce((sum, part) => sum + estimateValue(part), 0);
    if (node.kind === Kind.OBJECT)
      return node.fields.reduce((sum, { value }) => sum + estimateValue(value), 0);
    if (node.kind !== Kind.VARIABLE) return 0;
    return getOrAdd(sizes, node.name.value, () => measureJson(variables[node.name.value]));
  }

  function readArgument(node: FieldNode, name: string): unknown {
    const value = node.arguments?.find((each) => each.name.value === name)?.value;
    return value?.kind === Kind.LIST ? value.values : value && valueFromASTUntyped(value, variables);
  }

  function estimateRows(
    node: FieldNode,
    field: GraphQLField<unknown, unknown>,
    parent: GraphQLCompositeType,
  ): number {
    for (const { name, defaultValue } of field.args) {
      if (name === 'first') {
        const first = readArgument(node, name) ?? defaultValue;
        return typeof first === 'number' ? Math.max(1, first) : 1;
      }
      if (BATCH_ARGUMENTS.includes(name)) {
        const batch = readArgument(node, name);
        return Array.isArray(batch) ? Math.max(1, batch.length) : 1;
      }
    }
    // A connection's items have already been counted, at its `first` argument.
    if (!isListType(getNullableType(field.type)) || parent.name.endsWith('Connection')) return 1;
    if (!parent.name.startsWith('__')) return ASSUMED_LIST_SIZE;
    return field.name === 'types' ? Object.keys(schema.getTypeMap()).length : ASSUMED_INTROSPECTION_LIST_SIZE;
  }

  function estimateField(node: FieldNode, parent: GraphQLCompositeType): number {
    const name = node.name.value;
    const ownCost = (node.arguments ?? []).reduce((sum, { value }) => sum + estimateValue(value), 1);
    if (node.selectionSet && (name === '__schema' || name === '__type'))
      return (
        ownCost +
        estimateSelectionSet(node.selectionSet, getType(name === '__schema' ? '__Schema' : '__Type'))
      );
    const field = 'getFields' in parent ? parent.getFields()[name] : undefined;
    if (!field) return ownCost;
    const rowCost = node.selectionSet
      ? estimateSelectionSet(node.selectionSet, getNamedType(field.type) as GraphQLCompositeType)
      : 1;
    const rows = estimateRows(node, field, parent);
    if (!node.selectionSet && rows === 1) return ownCost;
    return ownCost + (field.args.some((each) => each.name === 'first') ? PAGE_COST : 0) + rows * rowCost;
  }

  function estimateSelectionSet({ selections }: SelectionSetNode, parent: GraphQLCompositeType): number {
    let cost = 0;
    for (const node of selections) {
      if (node.kind === Kind.FIELD) {
        cost += estimateField(node, parent);
        continue;
      }
      const { selectionSet, typeCondition } =
        node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value)!;
      cost += estimateSelectionSet(selectionSet, typeCondition ? getType(typeCondition.name.value) : parent);
    }
    return cost;
  }

  function getType(name: string): GraphQLCompositeType {
    return schema.getType(name) as GraphQLCompositeType;
  }

  const root = schema.getRootType(operation.operation);
  return root ? estimateSelectionSet(operation.selectionSet, root) : 0;
}
