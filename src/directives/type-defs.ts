import { parse, print, visit, type NameNode } from 'graphql';
import { directivesSdl } from '../model/sdl.generated.js';
import { validatePrefix } from './options.js';

/**
 * The SDL that defines `@hasPermission`, `@roleIs`, `@roleable`, `@public` and the enum `OnDeny`.
 *
 * @example
 * const typeDefs = [directiveTypeDefs, appTypeDefs];
 * const schema = rostra.protect(makeExecutableSchema({ typeDefs, resolvers }));
 */
export const directiveTypeDefs: string = directivesSdl;

/**
 * Returns `directiveTypeDefs` with a prefix before each name, for a schema that already uses those names.
 * Pass the same prefix to `protect`.
 *
 * @throws {RostraError} `BAD_USER_INPUT` if the prefix cannot start a GraphQL name.
 * @example
 * // This defines `@authz_hasPermission`, `@authz_roleIs`, `authz_OnDeny` and so on.
 * const typeDefs = [prefixedDirectiveTypeDefs('authz_'), appTypeDefs];
 * const schema = rostra.protect(makeExecutableSchema({ typeDefs, resolvers }), { prefix: 'authz_' });
 */
export function prefixedDirectiveTypeDefs(prefix: string): string {
  validatePrefix(prefix);
  const addPrefix = <Node extends { name: NameNode }>(node: Node): Node => ({
    ...node,
    name: { ...node.name, value: prefix + node.name.value },
  });
  return print(
    visit(parse(directivesSdl), {
      DirectiveDefinition: { leave: addPrefix },
      EnumTypeDefinition: { leave: addPrefix },
      NamedType: { leave: (node) => (node.name.value === 'OnDeny' ? addPrefix(node) : node) },
    }),
  );
}
