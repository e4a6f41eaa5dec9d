import type { Page, Slice } from '../graphql/call.js';
import * as queries from '../graphql/queries.js';
import type { Node } from '../graphql/types.js';
import { GLOBAL, unlessForbidden } from '../state/place.js';
import type { Ask } from '../state/use-load.js';

export const BRANCH_SIZE = 25;

export async function seesEverything(ask: Ask, me: string | null): Promise<boolean> {
  if (me === null) return true;
  const question = { subject: me, permission: 'authz:roster:read', on: GLOBAL };
  return (await ask(queries.allowedMany([question])))[0]?.allowed === true;
}

/** The top of the tree for someone who may not list `global`: their tenants, less those inside another of them. */
export async function loadTenants(ask: Ask, me: string, slice: Slice): Promise<Page<Node>> {
  const { nodes, pageInfo } = await ask(queries.tenantsOf(me, slice));
  const tops = nodes.filter(
    ({ ancestors }) => !ancestors.some((above) => nodes.some(({ ref }) => ref === above.ref)),
  );
  return { nodes: tops.map((tenant) => ({ ref: tenant.ref, tenant })), pageInfo };
}

/** Someone who may not list a scope's children still gets the scopes in it where they hold something. */
export async function loadChildren(
  ask: Ask,
  me: string | null,
  parent: string,
  slice: Slice,
): Promise<Page<Node>> {
  const listed = await ask(queries.roleables({ parent }, slice)).catch(unlessForbidden);
  return listed ?? loadReached(ask, me, parent, slice);
}

export async function loadReached(
  ask: Ask,
  me: string | null,
  within: string,
  slice: Slice,
): Promise<Page<Node>> {
  const { nodes, pageInfo } = await ask(queries.accessOf({ subject: me, within, permissionsEach: 0 }, slice));
  return { nodes: nodes.filter(({ on }) => on !== within).map(({ on }) => ({ ref: on })), pageInfo };
}

export async function search(
  ask: Ask,
  me: string | null,
  roots: readonly Node[],
  text: string,
): Promise<{ found: Node[]; more: boolean }> {
  const slice = { first: BRANCH_SIZE };
  const has = (each: string | undefined): boolean =>
    each?.toLowerCase().includes(text.toLowerCase()) ?? false;
  const pages = await Promise.all(
    roots.map(async (root) => {
      const listed = await ask(queries.roleables({ within: root.ref, search: text }, slice)).catch(
        unlessForbidden,
      );
      if (listed) return listed;
      const { nodes, pageInfo } = await loadReached(ask, me, root.ref, { first: 100 });
      return { nodes: [root, ...nodes].filter(({ ref, tenant }) => has(ref) || has(tenant?.name)), pageInfo };
    }),
  );
  const found = [...new Map(pages.flatMap(({ nodes }) => nodes).map((node) => [node.ref, node])).values()];
  return {
    found: found.slice(0, BRANCH_SIZE),
    more: found.length > BRANCH_SIZE || pages.some(({ pageInfo }) => pageInfo.hasNextPage),
  };
}
