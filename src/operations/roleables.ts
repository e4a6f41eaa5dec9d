import type { Scope } from '../engine/scope.js';
import { assertDefined } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import type { Connection, Removal, Roleable } from '../model/results.js';
import type { PageRequest, PageRows } from '../store/queries/page.js';
import { listRoleables, type TreeRow } from '../store/queries/tree.js';
import type { Caller } from '../runtime/caller.js';
import { Items, read } from '../runtime/input/read.js';
import { toConnection, parsePage } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { createNodes } from '../write/tree/create.js';
import { deleteNode } from '../write/tree/delete.js';
import { updateNode } from '../write/tree/update.js';
import { requireVisible } from '../runtime/visibility.js';
import { OperationContext } from '../runtime/operation-context.js';
import type { Draft } from '../write/draft.js';

const shown = (draft: Draft, scope: Scope): Roleable => draft.presenter.roleable(scope, true);

export async function roleable(caller: Caller, input: unknown): Promise<Roleable | null> {
  const { ref } = read(caller, 'ref', input);
  const ctx = await OperationContext.open(caller, { scopes: [ref] });
  const scope = ctx.scope(ref);
  await requireVisible(ctx, scope);
  return scope.record && new Presenter(ctx).roleable(scope);
}

export async function roleables(
  caller: Caller,
  input: unknown = {},
  page?: unknown,
): Promise<Connection<Roleable>> {
  const { within, ...filter } = read(caller, 'roleables', input);
  const pageRequest = parsePage(caller, 'ref', page);
  const top = filter.parent ?? within ?? GLOBAL;
  const ctx = await OperationContext.open(caller, { scopes: [top] });
  const closed = await ctx.authorizeSubtree('authz:roster:read', top);
  const region = [[within ?? GLOBAL]];
  const pageRows = await listRoleables(
    ctx.sql,
    { ...filter, region, outside: closed.map(({ ref }) => ref) },
    pageRequest,
  );
  return roleableConnection(ctx, pageRequest, pageRows);
}

export async function roleableConnection(
  ctx: OperationContext,
  pageRequest: PageRequest,
  pageRows: PageRows<TreeRow>,
): Promise<Connection<Roleable>> {
  const refs = pageRows.rows.slice(0, pageRequest.first).flatMap(({ path }) => path);
  await ctx.loadFound(refs, () => refs.every((ref) => ctx.scope(ref).record));
  const presenter = new Presenter(ctx);
  const nodeOf = ({ ref }: TreeRow): Roleable | undefined =>
    ctx.scope(ref).record ? presenter.roleable(ctx.scope(ref)) : undefined;
  return toConnection('ref', pageRequest, pageRows, ({ ref }) => [ref], nodeOf);
}

export async function createRoleable(caller: Caller, input: unknown): Promise<Roleable> {
  return assertDefined(
    (await createNodes(caller, 'createRoleable', Items.one(caller, 'createRoleable', input), shown))[0],
  );
}

export async function createRoleables(caller: Caller, inputs: unknown): Promise<Roleable[]> {
  return createNodes(caller, 'createRoleables', Items.many(caller, 'createRoleable', inputs), shown);
}

export async function updateRoleable(caller: Caller, input: unknown): Promise<Roleable> {
  return updateNode(caller, 'updateRoleable', read(caller, 'updateRoleable', input), shown);
}

export async function deleteRoleable(caller: Caller, input: unknown): Promise<Removal> {
  return deleteNode(caller, 'deleteRoleable', read(caller, 'ref', input).ref);
}
