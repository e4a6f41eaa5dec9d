import { GLOBAL } from '../model/refs.js';
import { operations } from '../operations/all.js';
import type { Caller } from '../runtime/caller.js';
import { compareRoles, roleAllows, rolePermissions } from '../operations/role-queries.js';
import { rosterOn } from '../operations/roster-lists.js';
import { callerOf } from './context.js';
import { pageOf } from './paging.js';
import type {
  PermissionResolvers,
  RoleResolvers,
  RoleableResolvers,
  TenantResolvers,
  ViewerResolvers,
} from './resolvers.generated.js';

export const Viewer: ViewerResolvers = {
  can: async ({ ref }, args, context, info) =>
    (await operations.check(callerOf(context, info), { ...args, subject: ref })).allowed,
  permissions: ({ ref }, { on }, context, info) =>
    operations.permissionsOf(callerOf(context, info), { subject: ref, on }),
  roles: ({ ref }, { on }, context, info) =>
    operations.rolesOf(callerOf(context, info), { subject: ref, on }),
  tenants: ({ ref }, page, context, info) =>
    operations.tenantsOf(callerOf(context, info), { subject: ref }, pageOf(page, info)),
};

function ancestors<Node extends { readonly parent: Node | null }>({ parent }: Node): Node[] {
  return parent ? [parent, ...ancestors(parent)] : [];
}

export const Tenant: TenantResolvers = {
  ancestors,
  members: ({ ref }, page, context, info) =>
    operations.members(callerOf(context, info), { tenant: ref }, pageOf(page, info)),
};

export const Roleable: RoleableResolvers = {
  ancestors,
  roles: async ({ ref, type }, _args, context, info) =>
    (await operations.roles(callerOf(context, info), { on: ref })).filter(
      ({ types }) => types?.includes(type) ?? true,
    ),
  roster: ({ ref }, page, context, info) => rosterOn(callerOf(context, info), ref, pageOf(page, info)),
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
    const caller = callerOf(context, info);
    return rolePermissions(
      caller,
      { ...filter, ...named(caller, role, on) },
      pageOf({ first, after }, info),
      role.owner,
    );
  },
  allows: (role, { on, ...asked }, context, info) => {
    const caller = callerOf(context, info);
    return roleAllows(caller, { ...asked, ...named(caller, role, on) }, role.owner);
  },
  compare: (role, { on, to }, context, info) => {
    const caller = callerOf(context, info);
    return compareRoles(caller, { to, ...named(caller, role, on) }, role.owner);
  },
};

export const Permission: PermissionResolvers = {
  roles: (permission, { on, ...filter }, context, info) => {
    const caller = callerOf(context, info);
    return operations.permissionRoles(caller, { ...filter, ...named(caller, permission, on) });
  },
};
