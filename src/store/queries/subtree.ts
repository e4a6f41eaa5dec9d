import { GLOBAL } from '../../model/refs.js';
import type { Parameters } from '../sql.js';

/**
 * The condition that a ref is one of these scopes or lies below one. `offset 0` keeps the planner from turning it
 * into a scan of the whole table in key order, so the cost follows the subtrees and not the table.
 */
export function isWithin(column: string, scopes: readonly string[], parameters: Parameters): string {
  if (scopes.includes(GLOBAL)) return 'true';
  return `${column} in (select below.ref from unnest(${parameters.texts(scopes)}) top (ref),
    lateral (select ref from rostra.roleable where path @> array[top.ref] offset 0) below)`;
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

/** The condition that the roleable with this alias lies in that part. */
export function isInLayers(alias: string, [top, ...deeper]: Layers, parameters: Parameters): string {
  if (top === undefined) return 'false';
  const except = deeper.reduceRight(
    (inner, layer) => `(${passesThrough(`${alias}.path`, layer, parameters)} and not ${inner})`,
    'false',
  );
  return `(${isWithin(`${alias}.ref`, top, parameters)} and not ${except})`;
}
