import { GLOBAL } from '../model/refs.js';
import { operations } from '../operations/all.js';
import type { Caller } from '../runtime/caller.js';
import { compareRoles, roleAllows, rolePermissions } from '../operations/role-queries.js';
import { rosterOn } from '../operations/roster-lists.js';
import { getCaller } from './context.js';
import { readPageArguments } from './paging.js';
import type {
  PermissionResolvers,
  RoleResolvers,
  RoleableResolvers,
  TenantResolvers,
  ViewerResolvers,
} from './resolvers.generated.js';

export const Viewer: ViewerResolvers = {
  can: async ({ ref }, args, context, info) =>
    (await operations.check(getCaller(context, info), { ...args, subject: ref })).allowed,
  permissions: ({ ref }, { on }, context, info) =>
    operations.permissionsOf(getCaller(context, info), { subject: ref, on }),
  roles: ({ ref }, { on }, context, info) =>
    operations.rolesOf(getCaller(context, info), { subject: ref, on }),
  tenants: ({ ref }, page, context, info) =>
    operations.tenantsOf(getCaller(context, info), { subject: ref }, readPageArguments(page, info)),
};

function ancestors<Node extends { readonly parent: Node | null }>({ parent }: Node): Node[] {
  return parent ? [parent, ...ancestors(parent)] : [];
}

export const Tenant: TenantResolvers = {
  ancestors,
  members: ({ ref }, page, context, info) =>
    operations.members(getCaller(context, info), { tenant: ref }, readPageArguments(page, info)),
};

export const Roleable: RoleableResolvers = {
  ancestors,
  roles: async ({ ref, type }, _args, context, info) =>
    (await operations.roles(getCaller(context, info), { on: ref })).filter(
      ({ types }) => types?.includes(type) ?? true,
    ),
  roster: ({ ref }, page, context, info) =>
    rosterOn(getCaller(context, info), ref, readPageArguments(page, info)),
};

/** Names a role or permission on the scope given, or else on its owner or the request's tenant. */
function named(
  caller: Caller,
  { name, owner }: { name: string; owner: string },
  on: string | null | undefined,
): object {
  return { name, on: on ?? (owner === GLOBAL ? (caller.identity.tenant ?? GLOBAL) : owner) };
}

export const Role: RoleResolvers = {
  permissions: (role, { on, first, after, ...filter }, context, info) => {
    const caller = getCaller(context, info);
    return rolePermissions(
      caller,
      { ...filter, ...named(caller, role, on) },
      readPageArguments({ first, after }, info),
      role.owner,
    );
  },
  allows: (role, { on, ...asked }, context, info) => {
    const caller = getCaller(context, info);
    return roleAllows(caller, { ...asked, ...named(caller, role, on) }, role.owner);
  },
  compare: (role, { on, to }, context, info) => {
    const caller = getCaller(context, info);
    return compareRoles(caller, { to, ...named(caller, role, on) }, role.owner);
  },
};

export const Permission: PermissionResolvers = {
  roles: (permission, { on, ...filter }, context, info) => {
    const caller = getCaller(context, info);
    return operations.permissionRoles(caller, { ...filter, ...named(caller, permission, on) });
  },
};
