import { parse, print, visit, type NameNode } from 'graphql';
import { directivesSdl } from '../model/sdl.generated.js';
import { checkPrefix } from './options.js';

/** The definitions of `@hasPermission`, `@roleIs`, `@roleable`, `@public` and `OnDeny`. */
export const directiveTypeDefs: string = directivesSdl;

/** The same with `prefix` before each name: `authz_` gives `@authz_roleIs` and `authz_OnDeny`. */
export function prefixedDirectiveTypeDefs(prefix: string): string {
  checkPrefix(prefix);
  const rename = <Node extends { name: NameNode }>(node: Node): Node => ({
    ...node,
    name: { ...node.name, value: prefix + node.name.value },
  });
  return print(
    visit(parse(directivesSdl), {
      DirectiveDefinition: { leave: rename },
      EnumTypeDefinition: { leave: rename },
      NamedType: { leave: (node) => (node.name.value === 'OnDeny' ? rename(node) : node) },
    }),
  );
}
