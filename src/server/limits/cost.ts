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
import { sizeOfJson } from './exceeded.js';
import { fragmentsOf } from './shape.js';

type Variables = Readonly<Record<string, unknown>>;

/** What a list is taken to hold when the query does not say. */
const USUAL_LIST = 10;
const USUAL_INTROSPECTION_LIST = 4;
/** A page costs a statement, however few rows it has. */
const PAGE = 100;
const BATCH_ARGUMENTS = ['inputs', 'questions', 'representations'];

/**
 * Estimates the values that a valid operation takes and gives: each field counts once for each row that
 * it may be asked of, and each use of a variable counts its values.
 */
export function costOf(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  given: Variables,
): number {
  const fragments = fragmentsOf(document);
  const variables: Record<string, unknown> = Object.create(null);
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    variables[name] = Object.hasOwn(given, name)
      ? given[name]
      : defaultValue && valueFromASTUntyped(defaultValue);
  }
  const sizes = new Map<string, number>();

  function ofValue(node: ValueNode): number {
    if (node.kind === Kind.LIST) return node.values.reduce((sum, part) => sum + ofValue(part), 0);
    if (node.kind === Kind.OBJECT) return node.fields.reduce((sum, { value }) => sum + ofValue(value), 0);
    if (node.kind !== Kind.VARIABLE) return 0;
    return getOrAdd(sizes, node.name.value, () => sizeOfJson(variables[node.name.value]));
  }

  function argument(node: FieldNode, name: string): unknown {
    const value = node.arguments?.find((each) => each.name.value === name)?.value;
    return value?.kind === Kind.LIST ? value.values : value && valueFromASTUntyped(value, variables);
  }

  function rowsOf(
    node: FieldNode,
    field: GraphQLField<unknown, unknown>,
    parent: GraphQLCompositeType,
  ): number {
    for (const { name, defaultValue } of field.args) {
      if (name === 'first') {
        const first = argument(node, name) ?? defaultValue;
        return typeof first === 'number' ? Math.max(1, first) : 1;
      }
      if (BATCH_ARGUMENTS.includes(name)) {
        const batch = argument(node, name);
        return Array.isArray(batch) ? Math.max(1, batch.length) : 1;
      }
    }
    // The rows of a page have been counted at its `first`.
    if (!isListType(getNullableType(field.type)) || parent.name.endsWith('Connection')) return 1;
    if (!parent.name.startsWith('__')) return USUAL_LIST;
    return field.name === 'types' ? Object.keys(schema.getTypeMap()).length : USUAL_INTROSPECTION_LIST;
  }

  function ofField(node: FieldNode, parent: GraphQLCompositeType): number {
    const name = node.name.value;
    const own = (node.arguments ?? []).reduce((sum, { value }) => sum + ofValue(value), 1);
    if (node.selectionSet && (name === '__schema' || name === '__type'))
      return own + ofSet(node.selectionSet, typeNamed(name === '__schema' ? '__Schema' : '__Type'));
    const field = 'getFields' in parent ? parent.getFields()[name] : undefined;
    if (!field) return own;
    const row = node.selectionSet
      ? ofSet(node.selectionSet, getNamedType(field.type) as GraphQLCompositeType)
      : 1;
    const rows = rowsOf(node, field, parent);
    if (!node.selectionSet && rows === 1) return own;
    return own + (field.args.some((each) => each.name === 'first') ? PAGE : 0) + rows * row;
  }

  function ofSet({ selections }: SelectionSetNode, parent: GraphQLCompositeType): number {
    let cost = 0;
    for (const node of selections) {
      if (node.kind === Kind.FIELD) {
        cost += ofField(node, parent);
        continue;
      }
      const { selectionSet, typeCondition } =
        node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value)!;
      cost += ofSet(selectionSet, typeCondition ? typeNamed(typeCondition.name.value) : parent);
    }
    return cost;
  }

  function typeNamed(name: string): GraphQLCompositeType {
    return schema.getType(name) as GraphQLCompositeType;
  }

  const root = schema.getRootType(operation.operation);
  return root ? ofSet(operation.selectionSet, root) : 0;
}
