import {
  getNamedType,
  getNullableType,
  isEnumType,
  isListType,
  isNonNullType,
  isObjectType,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLOutputType,
} from 'graphql';
import { isObject } from '../model/json.js';
import type { Edge, Roleable, Tenant } from '../model/results.js';
import { invalidResponse } from './errors.js';

type Field = GraphQLField<unknown, unknown>;

/** Fields that are not selected. A `parent` is rebuilt from `ancestors`, and `roles` is no part of a result. */
const LEFT_OUT = ['Tenant.parent', 'Roleable.parent', 'Roleable.roles'];

/** The fields to select. Parents come as one flat list, since a tree can be deeper than a server lets a query be. */
function listFields(type: GraphQLObjectType, isAncestor: boolean, count: boolean): Field[] {
  return Object.values(type.getFields()).filter(({ name, args }) => {
    if (args.length > 0 || LEFT_OUT.includes(`${type.name}.${name}`)) return false;
    if (name === 'ancestors') return !isAncestor;
    return name !== 'nodes' && (name !== 'totalCount' || count);
  });
}

/** Whether a field's objects need no `ancestors` of their own. A roleable's ancestors include its tenant's. */
function isAncestorField(type: GraphQLObjectType, { name }: Field): boolean {
  return name === 'ancestors' || (type.name === 'Roleable' && name === 'tenant');
}

/** Prints the selection of every field that the library's result of this type has. */
export function printSelection(wrapped: GraphQLOutputType, count: boolean, isAncestor = false): string {
  const type = getNamedType(wrapped);
  if (!isObjectType(type)) return '';
  const fields = listFields(type, isAncestor, count).map(
    (field) => field.name + printSelection(field.type, count, isAncestorField(type, field)),
  );
  return `{${fields.join(' ')}}`;
}

/** Checks a value against its selection, and gives it the shape that the library's result has. */
export function decode(
  wrapped: GraphQLOutputType,
  value: unknown,
  count: boolean,
  isAncestor = false,
): unknown {
  if (value === null && !isNonNullType(wrapped)) return null;
  const type = getNullableType(wrapped);
  if (isListType(type)) {
    if (Array.isArray(value)) return value.map((item) => decode(type.ofType, item, count, isAncestor));
  } else if (isObjectType(type)) {
    if (isObject(value)) {
      const result: Record<string, unknown> = {};
      for (const field of listFields(type, isAncestor, count))
        result[field.name] = decode(field.type, value[field.name], count, isAncestorField(type, field));
      return reshape(type.name, result);
    }
  } else if (isEnumType(type)) {
    if (typeof value === 'string' && type.getValue(value)) return value;
  } else if (type.name === 'DateTime') {
    if (typeof value === 'string' && !Number.isNaN(Date.parse(value))) return new Date(value);
  } else if (type.name === 'JSONObject' ? isObject(value) : typeof value === toPrimitiveType(type.name)) {
    return value;
  }
  throw invalidResponse(`A value is not of type ${String(wrapped)}.`);
}

function toPrimitiveType(scalar: string): string {
  return scalar === 'Boolean' ? 'boolean' : scalar === 'Int' || scalar === 'Float' ? 'number' : 'string';
}

function reshape(typeName: string, { ancestors, ...result }: Record<string, unknown>): unknown {
  if (typeName.endsWith('Connection')) {
    return { nodes: (result.edges as Edge<unknown>[]).map(({ node }) => node), totalCount: -1, ...result };
  }
  if (!Array.isArray(ancestors)) return result;
  const line: unknown[] = [result, ...ancestors];
  return typeName === 'Tenant'
    ? (line as Tenant[]).reduceRight<Tenant | null>((parent, tenant) => ({ ...tenant, parent }), null)
    : (line as Roleable[]).reduceRight<Roleable | null>(linkToParent, null);
}

function linkToParent(parent: Roleable | null, roleable: Roleable): Roleable {
  const above = parent?.tenant ?? null;
  const { tenant } = roleable;
  return { ...roleable, parent, tenant: tenant?.ref === roleable.ref ? { ...tenant, parent: above } : above };
}
