import type { Scope } from '../engine/scope.js';
import { present } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import type { Connection, Removal, Roleable } from '../model/results.js';
import type { Slice, Sliced } from '../store/queries/page.js';
import { listRoleables, type TreeRow } from '../store/queries/tree.js';
import type { Caller } from '../runtime/caller.js';
import { Items, read } from '../runtime/input/read.js';
import { connectionOf, sliceOf } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { createNodes } from '../write/tree/create.js';
import { deleteNode } from '../write/tree/delete.js';
import { updateNode } from '../write/tree/update.js';
import { requireSight } from '../runtime/visibility.js';
import { Workspace } from '../runtime/operation-context.js';
import type { Draft } from '../write/draft.js';

const shown = (draft: Draft, scope: Scope): Roleable => draft.show.roleable(scope, true);

export async function roleable(caller: Caller, input: unknown): Promise<Roleable | null> {
  const { ref } = read(caller, 'ref', input);
  const workspace = await Workspace.open(caller, { scopes: [ref] });
  const scope = workspace.scope(ref);
  await requireSight(workspace, scope);
  return scope.record && new Presenter(workspace).roleable(scope);
}

export async function roleables(
  caller: Caller,
  input: unknown = {},
  page?: unknown,
): Promise<Connection<Roleable>> {
  const { within, ...filter } = read(caller, 'roleables', input);
  const slice = sliceOf(caller, 'ref', page);
  const top = filter.parent ?? within ?? GLOBAL;
  const workspace = await Workspace.open(caller, { scopes: [top] });
  const closed = await workspace.closedBelow('authz:roster:read', top);
  const layers = [[within ?? GLOBAL]];
  const sliced = await listRoleables(
    workspace.sql,
    { ...filter, layers, outside: closed.map(({ ref }) => ref) },
    slice,
  );
  return roleableConnection(workspace, slice, sliced);
}

export async function roleableConnection(
  workspace: Workspace,
  slice: Slice,
  sliced: Sliced<TreeRow>,
): Promise<Connection<Roleable>> {
  const refs = sliced.rows.slice(0, slice.first).flatMap(({ path }) => path);
  await workspace.loadFound(refs, () => refs.every((ref) => workspace.scope(ref).record));
  const show = new Presenter(workspace);
  const nodeOf = ({ ref }: TreeRow): Roleable | undefined =>
    workspace.scope(ref).record ? show.roleable(workspace.scope(ref)) : undefined;
  return connectionOf('ref', slice, sliced, ({ ref }) => [ref], nodeOf);
}

export async function createRoleable(caller: Caller, input: unknown): Promise<Roleable> {
  return present(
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
