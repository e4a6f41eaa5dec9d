import type { Connection, PageArgs } from '../graphql/call.js';
import * as queries from '../graphql/queries.js';
import type { ScopeNode } from '../graphql/types.js';
import { GLOBAL, ignoreForbidden } from '../state/scope-info.js';
import type { Execute } from '../state/use-load.js';

export const TREE_PAGE_SIZE = 25;

export async function canListGlobal(execute: Execute, me: string | null): Promise<boolean> {
  if (me === null) return true;
  const request = { subject: me, permission: 'authz:roster:read', on: GLOBAL };
  return (await execute(queries.allowedMany([request])))[0]?.allowed === true;
}

/**
 * Loads the roots of the tree for a viewer who may not list `global`. These are the viewer's tenants, except
 * those inside another tenant on the same page.
 */
export async function loadTenants(
  execute: Execute,
  me: string,
  pageArgs: PageArgs,
): Promise<Connection<ScopeNode>> {
  const { nodes, pageInfo } = await execute(queries.tenantsOf(me, pageArgs));
  const topLevel = nodes.filter(
    ({ ancestors }) => !ancestors.some((above) => nodes.some(({ ref }) => ref === above.ref)),
  );
  return { nodes: topLevel.map((tenant) => ({ ref: tenant.ref, tenant })), pageInfo };
}

/**
 * Loads a scope's children. A viewer who may not list them gets the scopes below it that they have access to.
 */
export async function loadChildren(
  execute: Execute,
  me: string | null,
  parent: string,
  pageArgs: PageArgs,
): Promise<Connection<ScopeNode>> {
  const listed = await execute(queries.roleables({ parent }, pageArgs)).catch(ignoreForbidden);
  return listed ?? loadAccessibleScopes(execute, me, parent, pageArgs);
}

export async function loadAccessibleScopes(
  execute: Execute,
  me: string | null,
  within: string,
  pageArgs: PageArgs,
): Promise<Connection<ScopeNode>> {
  const { nodes, pageInfo } = await execute(
    queries.accessOf({ subject: me, within, permissionsEach: 0 }, pageArgs),
  );
  return { nodes: nodes.filter(({ on }) => on !== within).map(({ on }) => ({ ref: on })), pageInfo };
}

export async function searchScopes(
  execute: Execute,
  me: string | null,
  roots: readonly ScopeNode[],
  text: string,
): Promise<{ found: ScopeNode[]; more: boolean }> {
  const pageArgs = { first: TREE_PAGE_SIZE };
  const has = (each: string | undefined): boolean =>
    each?.toLowerCase().includes(text.toLowerCase()) ?? false;
  const pages = await Promise.all(
    roots.map(async (root) => {
      const listed = await execute(queries.roleables({ within: root.ref, search: text }, pageArgs)).catch(
        ignoreForbidden,
      );
      if (listed) return listed;
      const { nodes, pageInfo } = await loadAccessibleScopes(execute, me, root.ref, { first: 100 });
      return { nodes: [root, ...nodes].filter(({ ref, tenant }) => has(ref) || has(tenant?.name)), pageInfo };
    }),
  );
  const found = [...new Map(pages.flatMap(({ nodes }) => nodes).map((node) => [node.ref, node])).values()];
  return {
    found: found.slice(0, TREE_PAGE_SIZE),
    more: found.length > TREE_PAGE_SIZE || pages.some(({ pageInfo }) => pageInfo.hasNextPage),
  };
}
