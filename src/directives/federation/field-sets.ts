import { Kind, parse, type OperationDefinitionNode, type SelectionSetNode } from 'graphql';

/** The fields that a `@key` or `@requires` names. An empty set under a name stands for its whole value. */
export type FieldSet = Map<string, FieldSet>;

export function parseFieldSet(text: unknown): FieldSet {
  const [operation] = parse(`{${String(text)}\n}`, { noLocation: true }).definitions;
  return read((operation as OperationDefinitionNode).selectionSet);
}

function read(selectionSet: SelectionSetNode | undefined): FieldSet {
  return union(
    (selectionSet?.selections ?? []).map((node): FieldSet => {
      if (node.kind === Kind.FIELD) return new Map([[node.name.value, read(node.selectionSet)]]);
      return node.kind === Kind.INLINE_FRAGMENT ? read(node.selectionSet) : new Map();
    }),
  );
}

export function union(sets: readonly FieldSet[]): FieldSet {
  const all: FieldSet = new Map();
  for (const set of sets) {
    for (const [name, inner] of set) all.set(name, all.has(name) ? union([all.get(name)!, inner]) : inner);
  }
  return all;
}

/** The part of `fields` that is not in every key, and so may not be what the object was found by. */
export function outsideKeys(fields: FieldSet, keys: readonly FieldSet[]): FieldSet {
  const outside: FieldSet = new Map();
  for (const [name, inner] of fields) {
    if (name === '__typename') continue;
    if (keys.length === 0 || !keys.every((key) => key.has(name))) {
      outside.set(name, new Map());
      continue;
    }
    const innerKeys = keys.map((key) => key.get(name)!);
    const rest = outsideKeys(inner, innerKeys);
    if (rest.size > 0) outside.set(name, rest);
  }
  return outside;
}

function isObjectOrList(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

/** A copy of a representation with only these fields, and its `__typename`s. */
export function only(value: unknown, fields: FieldSet): unknown {
  if (fields.size === 0 || !isObjectOrList(value)) return value;
  if (Array.isArray(value)) return value.map((item) => only(item, fields));
  const kept = Object.entries(value).filter(([name]) => name === '__typename' || fields.has(name));
  return Object.fromEntries(kept.map(([name, inner]) => [name, only(inner, fields.get(name) ?? new Map())]));
}

/** A view of an object that lacks these fields. It reads nothing until it is read. */
export function without(value: unknown, fields: FieldSet): unknown {
  if (!isObjectOrList(value)) return value;
  if (Array.isArray(value)) return value.map((item) => without(item, fields));
  const shows = (name: string | symbol): boolean => fields.get(name as string)?.size !== 0;
  const get = (name: string | symbol): unknown => {
    if (!shows(name)) return undefined;
    const inner = fields.get(name as string);
    return inner ? without(Reflect.get(value, name), inner) : Reflect.get(value, name);
  };
  // The target is not `value`: a proxy may not hide the properties of a frozen object.
  return new Proxy(
    {},
    {
      get: (_, name) => get(name),
      has: (_, name) => shows(name) && name in value,
      ownKeys: () => Reflect.ownKeys(value).filter(shows),
      getPrototypeOf: () => Reflect.getPrototypeOf(value),
      getOwnPropertyDescriptor: (_, name) => {
        const own = shows(name) ? Reflect.getOwnPropertyDescriptor(value, name) : undefined;
        return own && { enumerable: own.enumerable ?? false, configurable: true, get: () => get(name) };
      },
    },
  );
}
