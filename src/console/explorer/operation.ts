import { Kind, parse, type OperationDefinitionNode } from 'graphql';

/**
 * Returns the operation at or before the cursor, or else the first one. For text that does not parse it
 * returns undefined, and leaves it to the server to report the error.
 */
export function findOperationAt(text: string, cursor: number): OperationDefinitionNode | undefined {
  try {
    const operations = parse(text).definitions.filter((each) => each.kind === Kind.OPERATION_DEFINITION);
    return operations.findLast(({ loc }) => (loc?.start ?? 0) <= cursor) ?? operations[0];
  } catch {
    return undefined;
  }
}
