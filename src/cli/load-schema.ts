import { readFile, readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  GraphQLError,
  Kind,
  Source,
  buildASTSchema,
  isSchema,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  parse,
  type DefinitionNode,
  type DocumentNode,
  type GraphQLSchema,
} from 'graphql';

export function isModule(path: string): boolean {
  return /\.[cm]?[jt]s$/.test(path);
}

/**
 * Loads a schema from SDL files, folders of them, or one module. A schema with no root type and no federated
 * entity is refused, because it would pass the coverage check just by being empty.
 */
export async function loadSchema(paths: readonly string[]): Promise<GraphQLSchema> {
  if (paths.some(isModule) && paths.length > 1) throw new Error('Give either SDL files or one module.');
  const schema = isModule(paths[0]!)
    ? await loadSchemaModule(paths[0]!)
    : buildSchemaLeniently(await readDocuments(paths));
  const hasEntities = Object.values(schema.getTypeMap()).some((type) =>
    type.astNode?.directives?.some(({ name }) => name.value === 'key'),
  );
  if (!schema.getQueryType() && !schema.getMutationType() && !schema.getSubscriptionType() && !hasEntities) {
    throw new Error(`There is no Query, Mutation or Subscription type in ${paths.join(', ')}.`);
  }
  return schema;
}

async function loadSchemaModule(path: string): Promise<GraphQLSchema> {
  await statExisting(path);
  let exported: Record<string, unknown>;
  try {
    exported = await import(pathToFileURL(resolve(path)).href);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const advice =
      code === 'ERR_UNKNOWN_FILE_EXTENSION' ? ' Compile it, or set NODE_OPTIONS="--import tsx".' : '';
    throw new Error(`${path} could not be loaded: ${message}${advice}`, { cause });
  }
  // The exports of a CommonJS module may be visible only under `default`.
  const commonJs = exported.default as typeof exported | null | undefined;
  const value = await (exported.schema ??
    exported.typeDefs ??
    commonJs?.schema ??
    commonJs?.typeDefs ??
    commonJs);
  if (isSchema(value)) return value;
  const parts = [value].flat(Infinity) as (string | DocumentNode | undefined)[];
  return buildSchemaLeniently(
    parts.map((part) => {
      if (typeof part === 'string') return parseFile(part, path);
      if (part?.kind === Kind.DOCUMENT) return part;
      throw new Error(
        `${path} exports no schema. Export one, or its SDL, as "schema", "typeDefs" or the default.`,
      );
    }),
  );
}

async function statExisting(path: string): ReturnType<typeof stat> {
  return stat(path).catch((cause: NodeJS.ErrnoException) => {
    throw cause.code === 'ENOENT' ? new Error(`${path} does not exist.`, { cause }) : cause;
  });
}

async function readDocuments(paths: readonly string[]): Promise<DocumentNode[]> {
  const files = new Map<string, string>();
  for (const path of paths) {
    const found = (await statExisting(path)).isDirectory() ? await findSdlFiles(path) : [path];
    for (const file of found) files.set(resolve(file), file);
  }
  const documents: DocumentNode[] = [];
  for (const file of files.values()) documents.push(parseFile(await readFile(file, 'utf8'), file));
  return documents;
}

async function findSdlFiles(folder: string): Promise<string[]> {
  const files: string[] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) files.push(...(/\.(graphqls?|gql)$/.test(path) ? [path] : []));
    else if (entry.name !== 'node_modules' && !entry.name.startsWith('.'))
      files.push(...(await findSdlFiles(path)));
  }
  return files.sort();
}

function parseFile(text: string, file: string): DocumentNode {
  try {
    return parse(new Source(text, file));
  } catch (cause) {
    const at = cause instanceof GraphQLError ? cause.locations?.[0] : undefined;
    if (!at) throw cause;
    throw new Error(`${file}:${at.line}:${at.column}: ${(cause as Error).message}`, { cause });
  }
}

/**
 * Builds a schema from SDL as leniently as servers do: directives need no definition, a type may be defined
 * in several files, and a subgraph may extend a type that it never defines.
 */
function buildSchemaLeniently(documents: readonly DocumentNode[]): GraphQLSchema {
  const defined = new Set<string>();
  const definitions = documents
    .flatMap((document) => document.definitions)
    .map((node) => {
      if (!isTypeDefinitionNode(node) && !isTypeExtensionNode(node)) return node;
      const suffix = defined.has(node.name.value) ? 'Extension' : 'Definition';
      defined.add(node.name.value);
      return { ...node, kind: node.kind.replace(/Definition$|Extension$/, suffix) } as DefinitionNode;
    });
  return buildASTSchema({ kind: Kind.DOCUMENT, definitions }, { assumeValidSDL: true });
}
