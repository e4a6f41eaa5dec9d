// Prints the validator of each operation's input.
import { getNamedType, type GraphQLEnumType } from 'graphql';
import type { InputField, OperationInfo } from './read-operations.js';

function printField({ name, type, kind, required, defaultValue }: InputField) {
  const values = () => (getNamedType(type) as GraphQLEnumType).getValues().map((value) => value.name);
  const schema = kind ? `kinds.${kind}` : `z.enum(${JSON.stringify(values())})`;
  if (defaultValue !== undefined) return `${name}: withDefault(${schema}, ${JSON.stringify(defaultValue)})`;
  return `${name}: ${schema}${required ? '' : '.nullish()'}`;
}

function printSchema({ fields, bulkOf, declaration }: OperationInfo) {
  if (fields.length === 0 || declaration.parsesOwnInput) return 'z.unknown()';
  if (bulkOf) return `bulk(limits, single.${bulkOf})`;
  const shape = `object({ ${fields.map(printField).join(', ')} })`;
  const schema = declaration.optionalInput ? `optionalInput(${shape})` : shape;
  return declaration.neverUndefined
    ? `neverUndefined(${JSON.stringify(declaration.neverUndefined)}, ${schema})`
    : schema;
}

export function printSchemas(operations: OperationInfo[]) {
  const print = (isBulk: boolean) =>
    operations
      .filter(({ bulkOf }) => isBulk === !!bulkOf)
      .map((each) => `${each.name}: ${printSchema(each)},`)
      .join('\n');
  return `import { z } from 'zod';
    import type { Limits } from '../../model/limits.js';
    import type { FieldKinds } from './field-kinds.js';
    import { bulk, neverUndefined, object, optionalInput, withDefault } from './validators.js';

    export function buildOperationSchemas(kinds: FieldKinds, limits: Limits) {
      const single = {\n${print(false)}\n};
      return {\n...single,\n${print(true)}\n};
    }`;
}
