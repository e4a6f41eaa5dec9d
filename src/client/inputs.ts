import {
  getNullableType,
  isInputObjectType,
  isListType,
  isNonNullType,
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLInputType,
} from 'graphql';
import { atItem, badInput, undefinedKey } from '../model/errors.js';
import { isObject } from '../model/json.js';
import { NEVER_UNDEFINED } from '../model/methods.js';
import { copyPaths } from '../policy/cel/copy-paths.js';
import { refuseUnknownKeys } from './options.js';

type Field = GraphQLArgument | GraphQLInputField;

const PAGING = ['first', 'after'];

/**
 * Turns a method's arguments into the variables of its root field. The server validates them, so this refuses only
 * what JSON would hide from it, such as an undefined value or an unknown key that holds one.
 */
export function buildVariables(
  field: GraphQLField<unknown, unknown>,
  input: unknown,
  page: unknown,
): Record<string, unknown> {
  const own = field.args.filter(({ name }) => !PAGING.includes(name));
  const paging = field.args.filter(({ name }) => PAGING.includes(name));
  let paged = {};
  if (paging.length > 0 && page != null) {
    if (!isObject(page)) throw badInput('Expected an object with first or after.');
    const { count, ...rest } = page;
    paged = encodeFields(paging, field.name === 'changes' ? page : rest, '');
  }
  const [only] = own;
  if (only?.name === 'input') return { ...paged, input: encode(only.type, input ?? {}, '') };
  if (only?.name !== 'inputs')
    return { ...paged, ...(only && encodeFields(own, input ?? {}, '', field.name)) };

  const list = getNullableType(only.type);
  if (!Array.isArray(input) || !isListType(list)) throw badInput('Expected a list of inputs.');
  const inputs = Array.from(input, (item, index) => {
    try {
      return encode(list.ofType, item, '');
    } catch (error) {
      throw atItem(error, index);
    }
  });
  return { inputs };
}

function encode(wrapped: GraphQLInputType, value: unknown, at: string): unknown {
  const type = getNullableType(wrapped);
  if (value == null) return value;
  if (isListType(type)) {
    if (!Array.isArray(value)) throw badInput(`${at}: Expected a list.`);
    return value.map((item, index) => encode(type.ofType, item, `${at}[${index}]`));
  }
  if (!isInputObjectType(type)) return value;
  if (type.name === 'RuleInput' && typeof value === 'string') return { permission: value };
  return encodeFields(Object.values(type.getFields()), value, at, type.name);
}

function encodeFields(
  fields: readonly Field[],
  value: unknown,
  at: string,
  typeName = '',
): Record<string, unknown> {
  if (!isObject(value)) throw badInput(`${at && `${at}: `}Expected an object.`);
  const names = fields.map(({ name }) => name);
  refuseUnknownKeys(value, names, at);
  const result: Record<string, unknown> = {};
  for (const { name, type, defaultValue } of fields) {
    const part = value[name];
    const path = at ? `${at}.${name}` : name;
    if (part === undefined && name in value && NEVER_UNDEFINED.includes(`${typeName}.${name}`))
      throw undefinedKey(name);
    if (part == null && defaultValue !== undefined) continue;
    if (part == null && isNonNullType(type)) throw badInput(`${path}: It is required.`);
    // Conditions read getters and Maps too, which JSON would silently drop.
    result[name] = name === 'context' && isObject(part) ? copyPaths(part, [[]]) : encode(type, part, path);
  }
  return result;
}
