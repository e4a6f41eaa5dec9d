import type { Scope } from '../engine/scope.js';
import { present, unique } from '../model/collections.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { Connection, Removal, Tenant } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { Items, read } from '../runtime/input/read.js';
import { connectionOf, sliceOf, sliceSorted } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { createNodes } from '../write/tree/create.js';
import { deleteNode } from '../write/tree/delete.js';
import { updateNode } from '../write/tree/update.js';
import { footholdsOf, requireSight } from '../runtime/visibility.js';
import { Workspace } from '../runtime/operation-context.js';
import type { Draft } from '../write/draft.js';

const shown = (draft: Draft, scope: Scope): Tenant => draft.show.tenant(scope);

export async function tenant(caller: Caller, input: unknown): Promise<Tenant | null> {
  const { ref } = read(caller, 'tenantRef', input);
  const workspace = await Workspace.open(caller, { scopes: [ref] });
  const scope = workspace.scope(ref);
  await requireSight(workspace, scope);
  return scope.record && new Presenter(workspace).tenant(scope);
}

export async function tenantsOf(caller: Caller, input: unknown, page?: unknown): Promise<Connection<Tenant>> {
  const { subject } = read(caller, 'tenantsOf', input);
  const slice = sliceOf(caller, 'ref', page);
  const workspace = await Workspace.open(caller, { holders: [subject] });
  workspace.require('authz:roster:read', GLOBAL, subject);
  const tenants = unique((await footholdsOf(workspace, subject)).flatMap((scope) => scope.tenant ?? []));
  const sliced = sliceSorted(
    tenants.sort((a, b) => compareText(a.ref, b.ref)),
    slice,
    ({ ref }) => ref,
  );
  const show = new Presenter(workspace);
  return connectionOf(
    'ref',
    slice,
    sliced,
    ({ ref }) => [ref],
    (scope) => show.tenant(scope),
  );
}

export async function createTenant(caller: Caller, input: unknown): Promise<Tenant> {
  const { parent, ...rest } = read(caller, 'createTenant', input);
  return present(
    (
      await createNodes(
        caller,
        'createTenant',
        new Items([{ ...rest, parent: parent ?? GLOBAL }], false),
        shown,
      )
    )[0],
  );
}

export async function updateTenant(caller: Caller, input: unknown): Promise<Tenant> {
  return updateNode(caller, 'updateTenant', read(caller, 'updateTenant', input), shown);
}

export async function deleteTenant(caller: Caller, input: unknown): Promise<Removal> {
  return deleteNode(caller, 'deleteTenant', read(caller, 'tenantRef', input).ref);
}
