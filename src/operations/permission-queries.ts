import type { KnownPermission } from '../engine/catalogue.js';
import type { Scope } from '../engine/scope.js';
import type { Connection, Permission, RolePermission } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { read } from '../runtime/input/read.js';
import { toConnection, parsePage, pageInMemory } from '../runtime/paging.js';
import { describePermission } from '../runtime/presenter.js';
import { openDefinitions, stanceOf } from './role-queries.js';

function permissionOn(scope: Scope, name: string): KnownPermission | undefined {
  return scope.catalogue.expand(name)?.find((each) => each.name === name && scope.supports(each));
}

export async function permission(caller: Caller, input: unknown): Promise<Permission | null> {
  const { name, on } = read(caller, 'named', input);
  const found = permissionOn((await openDefinitions(caller, on))[0], name);
  return found ? describePermission(found) : null;
}

export async function permissions(
  caller: Caller,
  input: unknown,
  page?: unknown,
): Promise<Connection<Permission>> {
  const { on, search } = read(caller, 'permissions', input);
  const pageRequest = parsePage(caller, 'name', page);
  const [scope] = await openDefinitions(caller, on);
  const text = search?.toLowerCase();
  const matches = text
    ? scope.permissions.filter(
        ({ name, spec }) => name.toLowerCase().includes(text) || spec.title?.toLowerCase().includes(text),
      )
    : scope.permissions;
  return toConnection(
    'name',
    pageRequest,
    pageInMemory(matches, pageRequest, ({ name }) => name),
    ({ name }) => [name],
    describePermission,
  );
}

export async function permissionRoles(caller: Caller, input: unknown): Promise<RolePermission[]> {
  const { name, on, ...filter } = read(caller, 'rolePermissions', input);
  const [scope, presenter] = await openDefinitions(caller, on);
  const found = permissionOn(scope, name);
  return scope.roles.flatMap((role) => {
    const stance = found && stanceOf(role, found, scope, filter);
    return stance ? { ...stance, role: presenter.role(role, scope) } : [];
  });
}
