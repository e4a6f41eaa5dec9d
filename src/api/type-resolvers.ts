/* The fields that are computed when a query asks for them. All other fields are properties of a result. */
import { checkRoleAllows, compareRoleLevels, listRolePermissions } from '../lists/role-permissions.js';
import { listRosterOn } from '../lists/roster.js';
import { GLOBAL } from '../model/refs.js';
import { operations } from '../operations/index.js';
import type { Caller } from '../runtime/caller.js';
import { parseInput } from '../runtime/input/schemas.js';
import { parsePage } from '../runtime/paging.js';
import { getCaller } from './context.js';
import { readPageArguments } from './paging.js';
import type {
  PermissionResolvers,
  Resolvers,
  RoleResolvers,
  RoleableResolvers,
  TenantResolvers,
  ViewerResolvers,
} from './resolvers.generated.js';

const viewer: ViewerResolvers = {
  can: async ({ ref }, args, context, info) =>
    (await operations.check(getCaller(context, info), { ...args, subject: ref })).allowed,
  permissions: ({ ref }, { on }, context, info) =>
    operations.permissionsOf(getCaller(context, info), { subject: ref, on }),
  roles: ({ ref }, { on }, context, info) =>
    operations.rolesOf(getCaller(context, info), { subject: ref, on }),
  tenants: ({ ref }, page, context, info) =>
    operations.tenantsOf(getCaller(context, info), { subject: ref }, readPageArguments(page, info)),
};

function listAncestors<Node extends { readonly parent: Node | null }>({ parent }: Node): Node[] {
  return parent ? [parent, ...listAncestors(parent)] : [];
}

const tenant: TenantResolvers = {
  ancestors: listAncestors,
  members: ({ ref }, page, context, info) =>
    operations.members(getCaller(context, info), { tenant: ref }, readPageArguments(page, info)),
};

const roleable: RoleableResolvers = {
  ancestors: listAncestors,
  roles: async ({ ref, type }, _args, context, info) =>
    (await operations.roles(getCaller(context, info), { on: ref })).filter(
      ({ types }) => types?.includes(type) ?? true,
    ),
  roster: ({ ref }, page, context, info) => {
    const caller = getCaller(context, info);
    return listRosterOn(caller, ref, parsePage(caller, 'entry', readPageArguments(page, info)));
  },
};

/** Names a role or permission on a scope. That defaults to its owner or, for one of `global`, to the request's tenant. */
function nameOnScope(
  caller: Caller,
  { name, owner }: { name: string; owner: string },
  on: string | null | undefined,
): object {
  return { name, on: on ?? (owner === GLOBAL ? (caller.identity.tenant ?? GLOBAL) : owner) };
}

const role: RoleResolvers = {
  permissions: (parent, { on, first, after, ...filter }, context, info) => {
    const caller = getCaller(context, info);
    const input = parseInput(caller, 'rolePermissions', { ...filter, ...nameOnScope(caller, parent, on) });
    const page = parsePage(caller, 'name', readPageArguments({ first, after }, info));
    return listRolePermissions(caller, input, page, parent.owner);
  },
  allows: (parent, { on, ...args }, context, info) => {
    const caller = getCaller(context, info);
    const input = parseInput(caller, 'roleAllows', { ...args, ...nameOnScope(caller, parent, on) });
    return checkRoleAllows(caller, input, parent.owner);
  },
  compare: (parent, { on, to }, context, info) => {
    const caller = getCaller(context, info);
    const input = parseInput(caller, 'compareRoles', { to, ...nameOnScope(caller, parent, on) });
    return compareRoleLevels(caller, input, parent.owner);
  },
};

const permission: PermissionResolvers = {
  roles: (parent, { on, ...filter }, context, info) => {
    const caller = getCaller(context, info);
    return operations.permissionRoles(caller, { ...filter, ...nameOnScope(caller, parent, on) });
  },
};

export const typeResolvers: Resolvers = {
  Viewer: viewer,
  Tenant: tenant,
  Roleable: roleable,
  Role: role,
  Permission: permission,
};
