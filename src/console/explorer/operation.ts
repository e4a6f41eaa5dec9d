import { Kind, parse, type OperationDefinitionNode } from 'graphql';

/** The operation that the cursor is in or after. Undefined for text that does not parse: the server says why. */
export function operationAt(text: string, cursor: number): OperationDefinitionNode | undefined {
  try {
    const operations = parse(text).definitions.filter((each) => each.kind === Kind.OPERATION_DEFINITION);
    return operations.findLast(({ loc }) => (loc?.start ?? 0) <= cursor) ?? operations[0];
  } catch {
    return undefined;
  }
}
