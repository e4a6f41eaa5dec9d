import { authorizeDefinitions, describeRolePermission, findPermission } from '../lists/role-permissions.js';
import { Items } from '../runtime/input/items.js';
import { pageInMemory, toConnection } from '../runtime/paging.js';
import { describePermission } from '../runtime/presenter.js';
import { createPermissions, deletePermission, updatePermission } from '../write/definitions/permissions.js';
import { defineOperations, type Throws } from './define.js';
import { ESCALATION } from './shared-errors.js';

const CREATE_ERRORS: Throws = {
  NOT_FOUND: 'if the owner is not stored.',
  CONFLICT: 'if the name is taken, in any letter case.',
  ...ESCALATION,
};
const NOT_OWNED: Throws = {
  NOT_FOUND: 'if the owner has no such permission.',
  FORBIDDEN: 'if the policy defines it.',
};

export const permissionOperations = defineOperations({
  permission: {
    example: { name: 'posts:read', on: 'tenant:acme' },
    inputType: 'NamedInput',
    async run({ caller, input: { name, on } }) {
      const [scope] = await authorizeDefinitions(caller, on);
      const found = findPermission(scope, name);
      return found ? describePermission(found) : null;
    },
  },

  permissions: {
    example: { on: 'tenant:acme', search: 'posts' },
    cursor: 'name',
    async run({ caller, input: { on, search }, page }) {
      const [scope] = await authorizeDefinitions(caller, on);
      const text = search?.toLowerCase();
      const matches = text
        ? scope.permissions.filter(
            ({ name, spec }) => name.toLowerCase().includes(text) || spec.title?.toLowerCase().includes(text),
          )
        : scope.permissions;
      const pageRows = pageInMemory(matches, page, ({ name }) => name);
      return toConnection(page, pageRows, ({ name }) => [name], describePermission);
    },
  },

  permissionRoles: {
    example: { name: 'posts:update', on: 'tenant:acme', effect: 'ALLOW' },
    inputType: 'RolePermissionsInput',
    async run({ caller, input: { name, on, ...filter } }) {
      const [scope, presenter] = await authorizeDefinitions(caller, on);
      const permission = findPermission(scope, name);
      return scope.roles.flatMap((role) => {
        const match = permission && describeRolePermission(role, permission, scope, filter);
        return match ? { ...match, role: presenter.role(role, scope) } : [];
      });
    },
  },

  createPermission: {
    example: { name: 'invoices', owner: 'tenant:acme', crud: true },
    throws: CREATE_ERRORS,
    fields: { name: 'newPermissionName' },
    run: ({ name, caller, input }) => createPermissions(caller, name, Items.one(input)),
  },

  createPermissions: {
    throws: CREATE_ERRORS,
    run: ({ name, caller, input }) => createPermissions(caller, name, input),
  },

  updatePermission: {
    example: { name: 'reports:export', owner: 'tenant:acme', newName: 'reports:download' },
    throws: { ...NOT_OWNED, CONFLICT: 'if the new name is taken, in any letter case.', ...ESCALATION },
    fields: { newName: 'newPermissionName' },
    run: ({ name, caller, input }) => updatePermission(caller, name, input),
  },

  deletePermission: {
    example: { name: 'reports:export', owner: 'tenant:acme' },
    throws: { ...NOT_OWNED, ...ESCALATION },
    inputType: 'OwnedInput',
    run: ({ name, caller, input }) => deletePermission(caller, name, input),
  },
});
