import { parseSelectionSet } from '@graphql-tools/utils';
import { Kind, type SelectionSetNode } from 'graphql';

/**
 * The fields that a `@key` or `@requires` names. A name with an empty set stands for the field's whole
 * value.
 */
export type FieldSet = Map<string, FieldSet>;

export function parseFieldSet(text: unknown): FieldSet {
  // The line break keeps a trailing comment from swallowing the closing brace.
  return toFieldSet(parseSelectionSet(`{${String(text)}\n}`, { noLocation: true }));
}

function toFieldSet(selectionSet: SelectionSetNode | undefined): FieldSet {
  return mergeFieldSets(
    (selectionSet?.selections ?? []).map((node): FieldSet => {
      if (node.kind === Kind.FIELD) return new Map([[node.name.value, toFieldSet(node.selectionSet)]]);
      return node.kind === Kind.INLINE_FRAGMENT ? toFieldSet(node.selectionSet) : new Map();
    }),
  );
}

export function mergeFieldSets(sets: readonly FieldSet[]): FieldSet {
  const all: FieldSet = new Map();
  for (const set of sets) {
    for (const [name, inner] of set)
      all.set(name, all.has(name) ? mergeFieldSets([all.get(name)!, inner]) : inner);
  }
  return all;
}

/**
 * Returns the part of `fields` that is not in every key. The object may have been found without that
 * part.
 */
export function subtractKeys(fields: FieldSet, keys: readonly FieldSet[]): FieldSet {
  const outside: FieldSet = new Map();
  for (const [name, inner] of fields) {
    if (name === '__typename') continue;
    if (keys.length === 0 || !keys.every((key) => key.has(name))) {
      outside.set(name, new Map());
      continue;
    }
    const innerKeys = keys.map((key) => key.get(name)!);
    const rest = subtractKeys(inner, innerKeys);
    if (rest.size > 0) outside.set(name, rest);
  }
  return outside;
}

function isObjectOrList(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

/** Returns a copy of a representation that has only these fields, and each `__typename`. */
export function pickFields(value: unknown, fields: FieldSet): unknown {
  if (fields.size === 0 || !isObjectOrList(value)) return value;
  if (Array.isArray(value)) return value.map((item) => pickFields(item, fields));
  const kept = Object.entries(value).filter(([name]) => name === '__typename' || fields.has(name));
  return Object.fromEntries(
    kept.map(([name, inner]) => [name, pickFields(inner, fields.get(name) ?? new Map())]),
  );
}

/**
 * Returns a view of an object without these fields. It is lazy, so it calls no getter that a guard does
 * not.
 */
export function hideFields(value: unknown, fields: FieldSet): unknown {
  if (!isObjectOrList(value)) return value;
  if (Array.isArray(value)) return value.map((item) => hideFields(item, fields));
  const isVisible = (name: string | symbol): boolean => fields.get(name as string)?.size !== 0;
  const get = (name: string | symbol): unknown => {
    if (!isVisible(name)) return undefined;
    const inner = fields.get(name as string);
    return inner ? hideFields(Reflect.get(value, name), inner) : Reflect.get(value, name);
  };
  // The proxy wraps an empty object, because a proxy of a frozen object may not hide its properties.
  return new Proxy(
    {},
    {
      get: (_, name) => get(name),
      has: (_, name) => isVisible(name) && name in value,
      ownKeys: () => Reflect.ownKeys(value).filter(isVisible),
      getPrototypeOf: () => Reflect.getPrototypeOf(value),
      getOwnPropertyDescriptor: (_, name) => {
        const own = isVisible(name) ? Reflect.getOwnPropertyDescriptor(value, name) : undefined;
        return own && { enumerable: own.enumerable ?? false, configurable: true, get: () => get(name) };
      },
    },
  );
}
