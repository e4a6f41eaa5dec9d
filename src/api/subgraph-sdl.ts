import {
  Kind,
  isTypeDefinitionNode,
  parse,
  visit,
  type ConstDirectiveNode,
  type DocumentNode,
} from 'graphql';
import { REMOTE_FIELDS } from '../model/remote.js';
import { ROOT_TYPES } from './prefix.js';

export const ENTITY_TYPES = ['Tenant', 'Roleable', 'Assignable'] as const;

/** 2.4 is the first version with subscriptions. */
export const FEDERATION_LINK =
  'extend schema @link(url: "https://specs.apollo.dev/federation/v2.4", import: ["@key", "@shareable"])';

function parseDirectives(text: string): readonly ConstDirectiveNode[] {
  const [type] = parse(`type T ${text}`, { noLocation: true }).definitions;
  return (type?.kind === Kind.OBJECT_TYPE_DEFINITION && type.directives) || [];
}

/** Marks the entities, and the one object type that other subgraphs are sure to have too. */
export function withFederation(api: DocumentNode): DocumentNode {
  return visit(api, {
    ObjectTypeDefinition: (node) => {
      const isEntity = (ENTITY_TYPES as readonly string[]).includes(node.name.value);
      if (!isEntity && node.name.value !== 'PageInfo') return false;
      const added = parseDirectives(isEntity ? '@key(fields: "ref")' : '@shareable');
      return { ...node, directives: [...(node.directives ?? []), ...added] };
    },
  });
}

/** The SDL for a gateway to compose. It lacks the guards, which this server enforces, and the fields for `rostra/client`. */
export function forGateway(api: DocumentNode): DocumentNode {
  const document = visit(api, {
    Directive: ({ name }) => (name.value === 'deprecated' ? undefined : null),
    ObjectTypeExtension: (node) => {
      const fields = node.fields?.filter(({ name }) => !REMOTE_FIELDS.includes(name.value));
      if (node.name.value !== 'Query' || fields?.length === node.fields?.length) return undefined;
      return fields?.length ? { ...node, fields } : null;
    },
  });
  const reached = new Set(ROOT_TYPES);
  for (const name of reached) {
    for (const node of document.definitions) {
      if ('name' in node && node.name?.value === name)
        visit(node, { NamedType: (type) => void reached.add(type.name.value) });
    }
  }
  const definitions = document.definitions.filter(
    (node) => !isTypeDefinitionNode(node) || reached.has(node.name.value),
  );
  return { ...document, definitions };
}
