// Joins each root field of the SDL with its declaration, into the one description that the printers read.
import { readdirSync, readFileSync } from 'node:fs';
import {
  Source,
  buildASTSchema,
  concatAST,
  getDirectiveValues,
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isNonNullType,
  isObjectType,
  parse,
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLSchema,
} from 'graphql';
import { REMOTE_FIELDS } from '../../src/model/remote.js';
import type { Declaration } from '../../src/operations/define.js';
import { DEFAULT_KINDS, type FieldKind } from '../../src/runtime/input/field-kinds.js';

export type AnyDeclaration = Omit<Declaration<never>, 'run' | 'fields' | 'neverUndefined' | 'example'> & {
  fields?: Record<string, FieldKind>;
  neverUndefined?: readonly string[];
  example?: unknown;
};

export interface InputField {
  name: string;
  description: string;
  type: GraphQLInputType;
  /** Undefined for an enum. */
  kind: FieldKind | undefined;
  required: boolean;
  defaultValue: unknown;
}

export interface OperationInfo {
  name: string;
  root: string;
  /** Its file in `schema/`, without the ending. */
  topic: string;
  field: GraphQLField<unknown, unknown>;
  /** The SDL's description, and the permission that its directive names. */
  description: string;
  declaration: AnyDeclaration;
  /** For a bulk operation, the name of its single form. */
  bulkOf: string | undefined;
  paged: boolean;
  /** The SDL's input type, unless the field has plain arguments. */
  sdlInput: { name: string; description?: string | null } | undefined;
  /** The exported name of the input's TypeScript type. */
  inputType: string | undefined;
  fields: InputField[];
}

export function readSchema(folder: URL) {
  const files = readdirSync(folder).filter((file) => file.endsWith('.graphql'));
  const read = (file: string) => parse(new Source(readFileSync(new URL(file, folder), 'utf8'), file));
  return buildASTSchema(concatAST(files.sort().map(read)));
}

/** An operation that has no declaration yet gets the defaults, so that its types exist before it is written. */
export function readOperations(schema: GraphQLSchema, declarations: Record<string, AnyDeclaration>) {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const all = roots
    .flatMap((root) => Object.values(root?.getFields() ?? {}).map((field) => ({ root: root!.name, field })))
    .filter(({ field }) => !REMOTE_FIELDS.includes(field.name));

  return all.map(({ root, field }): OperationInfo => {
    const { name } = field;
    const [first] = field.args;
    const named = first && /^inputs?$/.test(first.name) ? getNamedType(first.type) : undefined;
    const sdlInput = isInputObjectType(named) ? named : undefined;
    const declaration = declarations[name] ?? {};
    const paged = field.args.some((arg) => arg.name === 'first');
    if (paged) requireConnection(field);

    let bulkOf: string | undefined;
    if (first?.name === 'inputs') {
      const isSingle = ([arg]: readonly GraphQLArgument[]) =>
        arg?.name === 'input' && getNamedType(arg.type) === named;
      const singles = all.filter((each) => isSingle(each.field.args));
      if (singles.length !== 1)
        throw new Error(`${name} needs exactly one operation with "input: ${named}!".`);
      bulkOf = singles[0]!.field.name;
    }
    const { fields: kinds = {}, inputType = sdlInput?.name } =
      (bulkOf && declarations[bulkOf]) || declaration;
    const fields = sdlInput
      ? Object.values(sdlInput.getFields())
      : field.args.filter((arg) => arg.name !== 'first' && arg.name !== 'after');

    return {
      name,
      root,
      topic: field.astNode!.loc!.source.name.replace('.graphql', ''),
      field,
      description: requireDescription(field, name) + describeGuard(schema, field),
      declaration,
      bulkOf,
      paged,
      sdlInput,
      inputType: inputType ?? undefined,
      fields: fields.map((each) =>
        readField(each, `${sdlInput?.name ?? name}.${each.name}`, kinds[each.name]),
      ),
    };
  });
}

function readField(
  field: GraphQLArgument | GraphQLInputField,
  path: string,
  declared?: FieldKind,
): InputField {
  const { name, type, defaultValue } = field;
  const nullable = getNullableType(type);
  const byName = DEFAULT_KINDS[String(nullable)];
  const kind = declared ?? (byName && (Object.hasOwn(byName, name) ? byName[name] : byName['*']));
  if (kind === undefined && !isEnumType(nullable))
    throw new Error(
      `${path} has no validator for ${nullable}. Add a kind to src/runtime/input/field-kinds.ts.`,
    );
  const required = isNonNullType(type) && defaultValue === undefined;
  return { name, description: requireDescription(field, path), type, kind, required, defaultValue };
}

/** The library and the remote client both rely on this shape. */
function requireConnection({ name, type }: GraphQLField<unknown, unknown>) {
  const listFields = (each: unknown) => (isObjectType(each) ? each.getFields() : {});
  const connection = getNamedType(type);
  const { nodes, edges, pageInfo, totalCount } = listFields(connection);
  const edge = getNamedType(edges?.type);
  const { node, cursor } = listFields(edge);
  const isNamed = connection.name.endsWith('Connection') && edge?.name.endsWith('Edge');
  if (!(isNamed && nodes && pageInfo && totalCount && node && cursor))
    throw new Error(
      `${name} takes "first", so it must return a type that is named and shaped as RosterConnection is.`,
    );
}

function requireDescription({ description }: { description?: string | null }, path: string) {
  if (!description) throw new Error(`${path} needs a description in schema/. It becomes its doc comment.`);
  return description.replace(/\s+/g, ' ');
}

function describeGuard(schema: GraphQLSchema, field: GraphQLField<unknown, unknown>) {
  const guard = getDirectiveValues(schema.getDirective('hasPermission')!, field.astNode!);
  return guard ? ` Needs \`${guard.name}\` on \`${String(guard.on).replace(/^\{.*\.|\}$/g, '')}\`.` : '';
}
