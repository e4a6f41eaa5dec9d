import {
  GraphQLScalarType,
  Kind,
  isScalarType,
  isTypeDefinitionNode,
  visit,
  type DocumentNode,
  type NameNode,
} from 'graphql';
import { badInput, quote, type RostraError } from '../model/errors.js';

export const ROOT_TYPES: readonly string[] = ['Query', 'Mutation', 'Subscription'];

/** Renames the API's types and root fields, for a federated graph in which some of their names are taken. */
export class Prefix {
  /** From each plain name to the one that is served. Both are empty without a prefix. */
  readonly types = new Map<string, string>();
  readonly fields = new Map<string, string>();

  /** `authz` gives `AuthzRole` and `authzViewer`; `authz_` gives `authz_Role` and `authz_viewer`. */
  constructor(prefix: string, api: DocumentNode) {
    if (prefix === '') return;
    if (!/^[A-Za-z]\w{0,39}$/.test(prefix)) {
      throw badPrefix(prefix, 'It must be a letter, then at most 39 letters, digits and "_".');
    }
    const upper = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());
    const lower = (text: string): string => text.replace(/^./, (first) => first.toLowerCase());
    const isSnake = prefix.endsWith('_');
    for (const node of api.definitions) {
      if ('name' in node && ROOT_TYPES.includes(node.name?.value ?? '') && 'fields' in node) {
        for (const { name } of node.fields ?? [])
          this.fields.set(name.value, isSnake ? prefix + name.value : lower(prefix) + upper(name.value));
      } else if (isTypeDefinitionNode(node)) {
        this.types.set(node.name.value, (isSnake ? prefix : upper(prefix)) + node.name.value);
      }
    }
    for (const names of [this.types, this.fields]) {
      const taken = [...names.values()].find((name) => names.has(name));
      if (taken) throw badPrefix(prefix, `It makes the name ${taken}, which Rostra has already.`);
    }
  }

  type(name: string): string {
    return this.types.get(name) ?? name;
  }

  field(name: string): string {
    return this.fields.get(name) ?? name;
  }

  document(document: DocumentNode): DocumentNode {
    const named = <Node extends { name: NameNode }>(node: Node, value: string): Node => ({
      ...node,
      name: { ...node.name, value },
    });
    return visit(document, {
      leave: (node) => {
        const isObject =
          node.kind === Kind.OBJECT_TYPE_DEFINITION || node.kind === Kind.OBJECT_TYPE_EXTENSION;
        if (isObject && ROOT_TYPES.includes(node.name.value))
          return { ...node, fields: node.fields?.map((field) => named(field, this.field(field.name.value))) };
        if (isObject || node.kind === Kind.NAMED_TYPE || isTypeDefinitionNode(node))
          return named(node, this.type(node.name.value));
        return undefined;
      },
    });
  }

  resolvers(resolvers: Readonly<Record<string, object>>): Record<string, object> {
    const renamed = (name: string, parts: object): object => {
      // A scalar's resolver carries a name, which would replace the one in the SDL.
      if (isScalarType(parts)) return new GraphQLScalarType({ ...parts.toConfig(), name: this.type(name) });
      if (!ROOT_TYPES.includes(name)) return parts;
      return Object.fromEntries(Object.entries(parts).map(([field, each]) => [this.field(field), each]));
    };
    return Object.fromEntries(
      Object.entries(resolvers).map(([name, parts]) => [this.type(name), renamed(name, parts)]),
    );
  }
}

function badPrefix(prefix: string, cause: string): RostraError {
  return badInput(`${quote(prefix)} cannot be the prefix. ${cause}`);
}
