import { GLOBAL } from '../../model/refs.js';
import type { Parameters } from '../sql.js';

/**
 * The condition that a ref is one of these scopes or lies below one, for finding rows by it. It costs what the subtrees
 * hold. As an array it becomes an index's condition; as a join, the planner would walk the whole table in key order.
 */
export function isWithin(column: string, scopes: readonly string[], parameters: Parameters): string {
  if (scopes.includes(GLOBAL)) return 'true';
  return `${column} = any(array(select below.ref from unnest(${parameters.texts(scopes)}) top (ref),
    lateral (select ref from rostra.roleable where path @> array[top.ref] offset 0) below))`;
}

/** The same, for sifting rows that were found by something else. It costs one look-up for each of them. */
export function liesWithin(column: string, scopes: readonly string[], parameters: Parameters): string {
  if (scopes.includes(GLOBAL)) return 'true';
  return `(select ${passesThrough('place.path', scopes, parameters)} from rostra.roleable place where place.ref = ${column})`;
}

/** The condition that a path goes through one of these scopes. A long list is hashed, which `&&` would not do. */
export function passesThrough(path: string, scopes: readonly string[], parameters: Parameters): string {
  if (scopes.includes(GLOBAL)) return 'true';
  return `exists (select from unnest(${path}) step where step = any(${parameters.texts(scopes)}))`;
}

/**
 * A part of the tree. Going down from the top, a scope of the first layer switches in, one of the second
 * switches out again, one of the third back in, and so on.
 */
export type Layers = readonly (readonly string[])[];

/** The condition that the roleable with this alias lies in that part, for finding rows by it. */
export function isInLayers(alias: string, [top, ...deeper]: Layers, parameters: Parameters): string {
  if (top === undefined) return 'false';
  return `(${isWithin(`${alias}.ref`, top, parameters)} and not ${liesInLayers(alias, deeper, parameters)})`;
}

/** The same, for sifting rows that were found by something else. */
export function liesInLayers(alias: string, layers: Layers, parameters: Parameters): string {
  return layers.reduceRight(
    (inner, layer) => `(${passesThrough(`${alias}.path`, layer, parameters)} and not ${inner})`,
    'false',
  );
}
