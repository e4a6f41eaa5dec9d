import { valueFromASTUntyped, type ConstDirectiveNode } from 'graphql';

/*
 * `getDirectives` of @graphql-tools/utils would lose guards here, with no error. It reads the list form of
 * `extensions.directives`, which Pothos can write, as directives named "0", "1" and so on, and it drops
 * `{ hasPermission: [] }`. It also returns no AST nodes, so a mistake could not name its line.
 */

interface NodeWithDirectives {
  readonly directives?: readonly ConstDirectiveNode[] | undefined;
}

/** Anything that can carry a directive: the schema, a type, a field, an argument or an enum value. */
export interface SchemaElement {
  readonly astNode?: NodeWithDirectives | null | undefined;
  readonly extensionASTNodes?: readonly NodeWithDirectives[] | undefined;
  readonly extensions?: object | null | undefined;
}

/** One use of a directive. */
export interface AppliedDirective {
  readonly name: string;
  /** These may be invalid, because code-first schemas and `assumeValid` skip the validation of SDL. */
  readonly args: Readonly<Record<string, unknown>>;
  readonly node: ConstDirectiveNode | undefined;
}

/** Returns the directives in an element's definition, in each `extend`, and in `extensions.directives`. */
export function readDirectives(element: SchemaElement): AppliedDirective[] {
  const applied: AppliedDirective[] = [];
  if (element.astNode) readNodeDirectives(element.astNode, applied);
  for (const node of element.extensionASTNodes ?? []) readNodeDirectives(node, applied);

  return readExtensionDirectives(element, 'directives', applied);
}

/**
 * Adds the directives in `extensions[key]` to `applied`, and returns it. They may be written as
 * `{ name: args }`, `{ name: [args, args] }` or `[{ name, args }]`.
 */
export function readExtensionDirectives(
  element: SchemaElement,
  key: string,
  applied: AppliedDirective[] = [],
): AppliedDirective[] {
  const directives = (element.extensions as Record<string, unknown> | null | undefined)?.[key];
  if (typeof directives !== 'object' || directives === null) return applied;
  const add = (name: unknown, args: unknown): void => {
    if (args === false) return;
    applied.push({ name: String(name), args: typeof args === 'object' ? { ...args } : {}, node: undefined });
  };
  if (Array.isArray(directives)) {
    for (const directive of directives) add(directive?.name, directive?.args);
  } else {
    for (const [name, uses] of Object.entries(directives)) {
      // An empty list counts as one use with no arguments, so that such a guard is reported as a mistake.
      for (const args of Array.isArray(uses) && uses.length > 0 ? uses : [uses]) add(name, args);
    }
  }
  return applied;
}

function readNodeDirectives({ directives }: NodeWithDirectives, applied: AppliedDirective[]): void {
  for (const node of directives ?? []) {
    const args: Record<string, unknown> = {};
    for (const { name, value } of node.arguments ?? []) args[name.value] = valueFromASTUntyped(value);
    applied.push({ name: node.name.value, args, node });
  }
}
