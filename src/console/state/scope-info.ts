import { BUILT_IN_PERMISSIONS, type BuiltInPermission } from '../../model/names.js';
import { ApiError } from '../graphql/client.js';
import * as queries from '../graphql/queries.js';
import type { ScopeNode } from '../graphql/types.js';
import type { Execute } from './use-load.js';

export const GLOBAL = 'global';

/**
 * The selected scope, and what the viewer may do there. The console uses it only to choose which controls to
 * show. The server still authorizes every request.
 */
export interface ScopeInfo {
  readonly on: string;
  /** The scopes from the top of the tree down to this one. `global` is left out unless it is this scope. */
  readonly path: readonly ScopeNode[];
  readonly stored: boolean;
  readonly suspended: boolean;
  /** The highest level of role whose entries the viewer may change. */
  readonly level: number;
  may(permission: BuiltInPermission): boolean;
}

export const isTenant = (ref: string): boolean => ref.startsWith('tenant:');

export const scopeLabel = ({ ref, tenant }: ScopeNode): string => (tenant?.ref === ref && tenant.name) || ref;

/** A `catch` handler that turns an error for lack of rights into undefined, and rethrows any other. */
export function ignoreForbidden(error: unknown): undefined {
  if (error instanceof ApiError && ['FORBIDDEN', 'ACCOUNT_SUSPENDED'].includes(error.code)) return undefined;
  throw error;
}

export async function loadScopeInfo(execute: Execute, me: string | null, on: string): Promise<ScopeInfo> {
  const names = Object.keys(BUILT_IN_PERMISSIONS);
  const [node, decisions, held] = await Promise.all([
    loadNode(execute, on),
    me === null
      ? null
      : execute(queries.allowedMany(names.map((permission) => ({ subject: me, permission, on })))),
    me === null ? null : execute(queries.rolesOf(me, on)),
  ]);
  return {
    // The server's spelling of the ref is preferred, because a type's `idFormat` may allow several.
    on: node?.ref ?? on,
    path: [node ?? { ref: on }, ...(node?.ancestors ?? [])].reverse(),
    stored: node !== null,
    suspended: held?.some((role) => role.suspends) ?? false,
    level: held === null || held.some((role) => role.bypass) ? Infinity : (held[0]?.level ?? 0),
    may: (permission) => decisions === null || decisions[names.indexOf(permission)]?.allowed === true,
  };
}

/** Returns null if the scope is not stored, and undefined if the viewer may not read it. */
async function loadNode(execute: Execute, ref: string): Promise<ScopeNode | null | undefined> {
  if (ref === GLOBAL) return { ref };
  const node = await execute(queries.roleable(ref)).catch(ignoreForbidden);
  if (node !== undefined || !isTenant(ref)) return node;
  const tenant = await execute(queries.tenant(ref)).catch(ignoreForbidden);
  return tenant && { ref, tenant };
}
