import { valueFromASTUntyped, type ConstDirectiveNode } from 'graphql';

interface Directed {
  readonly directives?: readonly ConstDirectiveNode[] | undefined;
}

/** The schema, or one of its types, fields, arguments or values. */
export interface Element {
  readonly astNode?: Directed | null | undefined;
  readonly extensionASTNodes?: readonly Directed[] | undefined;
  readonly extensions?: object | null | undefined;
}

export interface Applied {
  readonly name: string;
  /** Nothing has checked these: code-first schemas and `assumeValid` skip the SDL's rules. */
  readonly args: Readonly<Record<string, unknown>>;
  readonly node: ConstDirectiveNode | undefined;
}

/** The directives on an element: in its definition, in `extend`, and in `extensions.directives`. */
export function appliedTo(element: Element): Applied[] {
  const applied: Applied[] = [];
  if (element.astNode) readNode(element.astNode, applied);
  for (const node of element.extensionASTNodes ?? []) readNode(node, applied);

  return readExtension(element, 'directives', applied);
}

/** Takes `{ name: args }`, `{ name: [args, args] }` and `[{ name, args }]`. */
export function readExtension(element: Element, key: string, applied: Applied[] = []): Applied[] {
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
      // An empty list is read as a directive with no arguments, which for a guard is a mistake.
      for (const args of Array.isArray(uses) && uses.length > 0 ? uses : [uses]) add(name, args);
    }
  }
  return applied;
}

function readNode({ directives }: Directed, applied: Applied[]): void {
  for (const node of directives ?? []) {
    const args: Record<string, unknown> = {};
    for (const { name, value } of node.arguments ?? []) args[name.value] = valueFromASTUntyped(value);
    applied.push({ name: node.name.value, args, node });
  }
}
