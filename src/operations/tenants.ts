import type { Scope } from '../engine/scope.js';
import { assertDefined, unique } from '../model/collections.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { Connection, Removal, Tenant } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { Items, read } from '../runtime/input/read.js';
import { toConnection, parsePage, pageInMemory } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { createNodes } from '../write/tree/create.js';
import { deleteNode } from '../write/tree/delete.js';
import { updateNode } from '../write/tree/update.js';
import { loadOccupiedScopes, requireVisible } from '../runtime/visibility.js';
import { OperationContext } from '../runtime/operation-context.js';
import type { Draft } from '../write/draft.js';

const shown = (draft: Draft, scope: Scope): Tenant => draft.presenter.tenant(scope);

export async function tenant(caller: Caller, input: unknown): Promise<Tenant | null> {
  const { ref } = read(caller, 'tenantRef', input);
  const ctx = await OperationContext.open(caller, { scopes: [ref] });
  const scope = ctx.scope(ref);
  await requireVisible(ctx, scope);
  return scope.record && new Presenter(ctx).tenant(scope);
}

export async function tenantsOf(caller: Caller, input: unknown, page?: unknown): Promise<Connection<Tenant>> {
  const { subject } = read(caller, 'tenantsOf', input);
  const pageRequest = parsePage(caller, 'ref', page);
  const ctx = await OperationContext.open(caller, { holders: [subject] });
  ctx.require('authz:roster:read', GLOBAL, subject);
  const tenants = unique((await loadOccupiedScopes(ctx, subject)).flatMap((scope) => scope.tenant ?? []));
  const pageRows = pageInMemory(
    tenants.sort((a, b) => compareText(a.ref, b.ref)),
    pageRequest,
    ({ ref }) => ref,
  );
  const presenter = new Presenter(ctx);
  return toConnection(
    'ref',
    pageRequest,
    pageRows,
    ({ ref }) => [ref],
    (scope) => presenter.tenant(scope),
  );
}

export async function createTenant(caller: Caller, input: unknown): Promise<Tenant> {
  const { parent, ...rest } = read(caller, 'createTenant', input);
  return assertDefined(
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
