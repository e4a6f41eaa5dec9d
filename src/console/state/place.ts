import { BUILT_IN_PERMISSIONS, type BuiltInPermission } from '../../model/names.js';
import { Refusal } from '../graphql/client.js';
import * as queries from '../graphql/queries.js';
import type { Node } from '../graphql/types.js';
import type { Ask } from './use-load.js';

export const GLOBAL = 'global';

/** A scope, and what the viewer may do there. It decides only what is offered: the server decides what is done. */
export interface Place {
  readonly on: string;
  /** From the top down, ending with the scope itself. `global` is left out unless it is the scope. */
  readonly path: readonly Node[];
  readonly stored: boolean;
  readonly suspended: boolean;
  /** The highest level whose holders the viewer may change. */
  readonly level: number;
  may(permission: BuiltInPermission): boolean;
}

export const isTenant = (ref: string): boolean => ref.startsWith('tenant:');

export const labelOf = ({ ref, tenant }: Node): string => (tenant?.ref === ref && tenant.name) || ref;

/** For `catch`: a refusal for lack of rights becomes undefined. */
export function unlessForbidden(error: unknown): undefined {
  if (error instanceof Refusal && ['FORBIDDEN', 'ACCOUNT_SUSPENDED'].includes(error.code)) return undefined;
  throw error;
}

export async function loadPlace(ask: Ask, me: string | null, on: string): Promise<Place> {
  const names = Object.keys(BUILT_IN_PERMISSIONS);
  const [node, answers, held] = await Promise.all([
    loadNode(ask, on),
    me === null
      ? null
      : ask(queries.allowedMany(names.map((permission) => ({ subject: me, permission, on })))),
    me === null ? null : ask(queries.rolesOf(me, on)),
  ]);
  return {
    // The server's spelling, where a type's `idFormat` allows several.
    on: node?.ref ?? on,
    path: [node ?? { ref: on }, ...(node?.ancestors ?? [])].reverse(),
    stored: node !== null,
    suspended: held?.some((role) => role.suspends) ?? false,
    level: held === null || held.some((role) => role.bypass) ? Infinity : (held[0]?.level ?? 0),
    may: (permission) => answers === null || answers[names.indexOf(permission)]?.allowed === true,
  };
}

/** Null when it is not stored, and undefined when the viewer may not know. */
async function loadNode(ask: Ask, ref: string): Promise<Node | null | undefined> {
  if (ref === GLOBAL) return { ref };
  const node = await ask(queries.roleable(ref)).catch(unlessForbidden);
  if (node !== undefined || !isTenant(ref)) return node;
  const tenant = await ask(queries.tenant(ref)).catch(unlessForbidden);
  return tenant && { ref, tenant };
}
