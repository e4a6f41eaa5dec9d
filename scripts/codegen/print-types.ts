// Prints the public TypeScript types: inputs, results and methods.
import {
  getNamedType,
  getNullableType,
  isEnumType,
  isListType,
  isNonNullType,
  isObjectType,
  type GraphQLEnumType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLOutputType,
} from 'graphql';
import { groupBy } from '../../src/model/collections.js';
import { compareText } from '../../src/model/refs.js';
import type { FieldKind } from '../../src/runtime/input/field-kinds.js';
import { describeDefault, docComment, printExample, sharedErrors } from './prose.js';
import type { InputField, OperationInfo } from './read-operations.js';

/** The kinds whose TypeScript type does not follow from their GraphQL type. */
const KIND_TYPES: Partial<Record<FieldKind, string>> = {
  role: "N['role']",
  roleToCheck: "N['role']",
  roles: "readonly N['role'][]",
  someRoles: "readonly N['role'][]",
  permissionToCheck: "N['permission']",
  pattern: 'Pattern<N>',
};
const SCALARS: Record<string, string> = {
  Ref: 'string',
  ID: 'string',
  String: 'string',
  Int: 'number',
  Float: 'number',
  Boolean: 'boolean',
};
const INPUT_SCALARS: Record<string, string> = {
  ...SCALARS,
  DateTime: 'Instant',
  JSONObject: 'object',
  RuleInput: 'RuleInput',
};
const OUTPUT_SCALARS: Record<string, string> = { ...SCALARS, DateTime: 'Date', JSONObject: 'JsonObject' };

/** Enums that are spelt out where they are used, and have no exported name. */
const UNNAMED_ENUMS = ['Severity'];

function printFieldType({ kind, type }: InputField) {
  const { name } = getNamedType(type);
  const item = INPUT_SCALARS[name] ?? `Out.${name}`;
  return (kind && KIND_TYPES[kind]) ?? (isListType(getNullableType(type)) ? `readonly ${item}[]` : item);
}

const usesNames = ({ fields }: OperationInfo) => fields.some(({ kind }) => kind && kind in KIND_TYPES);

function printInputShape({ fields }: OperationInfo, withComments = true) {
  const print = (required: boolean) =>
    fields
      .filter((field) => field.required === required)
      .map(
        (field) =>
          `${withComments ? docComment(field.description + describeDefault(field)) : ''}${field.name}: ${printFieldType(field)};`,
      )
      .join('\n');
  const [required, optional] = [print(true), print(false)];
  if (!required) return `Optional<{\n${optional}\n}>`;
  return `Input<{\n${required}\n}${optional && `, {\n${optional}\n}`}>`;
}

export function printInputs(operations: OperationInfo[]) {
  const names = new Set(operations.flatMap(({ inputType }) => inputType ?? []));
  const types = [...names].map((name) => {
    const users = operations.filter(({ inputType }) => inputType === name);
    const source = users.find(({ sdlInput }) => sdlInput?.name === name) ?? users[0]!;
    const other = users.find((each) => printInputShape(each, false) !== printInputShape(source, false));
    if (other)
      throw new Error(
        `${source.name} and ${other.name} both name their input ${name}, but its fields differ.`,
      );
    const description = source.sdlInput?.name === name ? `${source.sdlInput.description ?? ''} ` : '';
    const usedBy = `The input of ${new Intl.ListFormat('en-GB').format(users.map((each) => `\`${each.name}\``))}.`;
    const generic = usesNames(source) ? '<N extends Names = Names>' : '';
    return `${docComment(description + usedBy)}export type ${name}${generic} = ${printInputShape(source)};`;
  });
  return [
    "import type { Input, Instant, Names, Optional, Pattern, RuleInput } from './input-parts.js';\nimport type * as Out from './results.generated.js';",
    ...types,
  ].join('\n\n');
}

const isPageWrapper = ({ name }: GraphQLNamedType) => /(Connection|Edge)$/.test(name);

/** `prefix` is what stands before the name of a result type. */
function printOutputType(type: GraphQLOutputType, prefix = ''): string {
  const nullable = getNullableType(type);
  let text: string;
  if (isListType(nullable)) {
    const item = printOutputType(nullable.ofType, prefix);
    text = item.includes('|') ? `(${item})[]` : `${item}[]`;
  } else if (isObjectType(nullable) && isPageWrapper(nullable)) {
    const { node, nodes } = nullable.getFields();
    text = `${node ? 'Edge' : 'Connection'}<${prefix}${getNamedType((node ?? nodes)!.type)}>`;
  } else if (isEnumType(nullable) && UNNAMED_ENUMS.includes(nullable.name)) {
    text = printUnion(nullable);
  } else {
    text = OUTPUT_SCALARS[nullable.name] ?? prefix + nullable.name;
  }
  return isNonNullType(type) ? text : `${text} | null`;
}

const printUnion = (type: GraphQLEnumType) =>
  type
    .getValues()
    .map(({ name }) => `'${name}'`)
    .join(' | ');

/** A result is plain data. A field with a resolver of its own exists only in GraphQL, and is left out. */
export function printResults(operations: OperationInfo[], resolvers: Record<string, object>) {
  const dataFields = (type: GraphQLObjectType) =>
    Object.values(type.getFields()).filter(({ name }) => !(name in (resolvers[type.name] ?? {})));
  const reached = new Set<GraphQLNamedType>(
    operations.flatMap(({ field, fields }) => [field, ...fields].map(({ type }) => getNamedType(type))),
  );
  for (const type of reached)
    if (isObjectType(type)) for (const field of dataFields(type)) reached.add(getNamedType(field.type));

  const types = [...reached]
    .sort((a, b) => compareText(a.name, b.name))
    .flatMap((type) => {
      if (isEnumType(type) && !UNNAMED_ENUMS.includes(type.name)) {
        const values = type
          .getValues()
          .flatMap(({ name, description }) => (description ? `- \`${name}\`: ${description}` : []));
        return `${docComment(type.description, ...values)}export type ${type.name} = ${printUnion(type)};`;
      }
      if (!isObjectType(type) || isPageWrapper(type)) return [];
      const fields = dataFields(type).map(
        (field) => `${docComment(field.description)}readonly ${field.name}: ${printOutputType(field.type)};`,
      );
      return `${docComment(type.description)}export interface ${type.name} {\n${fields.join('\n')}\n}`;
    });
  return ["import type { JsonObject } from './json.js';", ...types].join('\n\n');
}

/** The type that the method's promise resolves to. */
export function printResultType({ root, field }: OperationInfo, prefix = '') {
  const type = printOutputType(field.type, prefix);
  return root === 'Subscription' ? `AsyncIterableIterator<${type}>` : type;
}

function printMethod(operation: OperationInfo) {
  const { name, root, fields, bulkOf, paged, inputType, declaration } = operation;
  const input = inputType
    ? `In.${inputType}${usesNames(operation) ? '<N>' : ''}`
    : printInputShape(operation);
  const parameters = [
    fields.length > 0 &&
      (bulkOf ? `inputs: readonly ${input}[]` : `input${declaration.optionalInput ? '?' : ''}: ${input}`),
    paged && 'page?: Page',
    root === 'Subscription' && 'from?: { readonly after?: string | null | undefined }',
  ];
  const example = printExample(operation);
  const comment = docComment(
    operation.description +
      (root === 'Subscription'
        ? ' The promise resolves once it is listening, and leaving a `for await` over the result stops it.'
        : ''),
    '',
    ...Object.entries(declaration.throws ?? {}).map(([code, cause]) => `@throws \`${code}\` ${cause}`),
    `@throws ${sharedErrors(operation)}`,
    ...(example ? ['@example', { code: example }] : []),
  );
  return `${comment}${name}(${parameters.filter(Boolean).join(', ')}): Promise<${printResultType(operation, 'Out.')}>;`;
}

export function printMethods(operations: OperationInfo[]) {
  const methods = operations.map(printMethod).join('\n\n');
  const parts = ['Input', 'Instant', 'Names', 'Optional', 'Pattern', 'RuleInput'].filter(
    (name) => name === 'Names' || new RegExp(`[^\\w.]${name}[<;[]`).test(methods),
  );
  const namesByRoot = Object.fromEntries(
    [...groupBy(operations, ({ root }) => root)].map(([root, all]) => [root, all.map(({ name }) => name)]),
  );
  const neverUndefined = operations.flatMap(({ name, sdlInput, declaration }) =>
    (declaration.neverUndefined ?? []).map((field) => `${sdlInput?.name ?? name}.${field}`),
  );
  return `import type { Connection, Edge, Page } from './connection.js';
    import type { ${parts.join(', ')} } from './input-parts.js';
    import type * as In from './inputs.generated.js';
    import type * as Out from './results.generated.js';

    /** Each operation of the GraphQL API, as a method of the same name. A failure is a \`RostraError\`. */
    export interface Methods<N extends Names = Names> {
      ${methods}
    }

    /** The names of the operations, by their root type. */
    export const OPERATION_NAMES: Readonly<Record<'Query' | 'Mutation' | 'Subscription', readonly (keyof Methods)[]>> =
      ${JSON.stringify(namesByRoot)};

    /** The optional fields that may not be \`undefined\`, because leaving them out widens a removal. */
    export const NEVER_UNDEFINED: readonly string[] = ${JSON.stringify(neverUndefined)};`;
}
