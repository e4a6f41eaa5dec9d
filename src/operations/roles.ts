import type { DefinedRole } from '../engine/defined-role.js';
import type { Scope } from '../engine/scope.js';
import {
  authorizeDefinitions,
  checkRoleAllows,
  compareRoleLevels,
  listRolePermissions,
} from '../lists/role-permissions.js';
import { only } from '../model/collections.js';
import type { Rule } from '../model/results.js';
import { Items } from '../runtime/input/items.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { requireRule } from '../runtime/look-up.js';
import { listAssignableRoles } from '../write/definitions/assignable-roles.js';
import type { RoleParts } from '../write/definitions/role-specs.js';
import { createRoles, deleteRole, editRole } from '../write/definitions/roles.js';
import { defineOperations, type Throws } from './define.js';
import { ESCALATION } from './shared-errors.js';

const CREATE_ERRORS: Throws = {
  NOT_FOUND: 'if the owner, or a permission, role or type that it names, does not exist.',
  CONFLICT: 'if the name is taken, or the role would include itself.',
  LIMIT_EXCEEDED: 'if it has too many rules or conditions, or its includes nest too deep.',
  ...ESCALATION,
};
const NOT_OWNED: Throws = {
  NOT_FOUND: 'if the owner has no such role.',
  FORBIDDEN: 'if the policy defines it.',
};
const UNKNOWN_ROLE: Throws = { NOT_FOUND: 'if the scope has no such role.' };

export const roleOperations = defineOperations({
  role: {
    example: { name: 'editor', on: 'tenant:acme' },
    inputType: 'NamedInput',
    async run({ caller, input: { name, on } }) {
      const [scope, presenter] = await authorizeDefinitions(caller, on);
      const role = scope.role(name);
      return role ? presenter.role(role, scope) : null;
    },
  },

  roles: {
    example: { on: 'tenant:acme' },
    inputType: 'ScopeInput',
    async run({ caller, input: { on } }) {
      const [scope, presenter] = await authorizeDefinitions(caller, on);
      return scope.roles.map((role) => presenter.role(role, scope));
    },
  },

  assignableRoles: {
    example: { on: 'project:42' },
    inputType: 'AssignableRolesInput',
    run: ({ caller, input: { on, expiresAt } }) => listAssignableRoles(caller, on, expiresAt ?? null),
  },

  rolePermissions: {
    example: { name: 'editor', on: 'tenant:acme', effect: 'ALLOW' },
    throws: UNKNOWN_ROLE,
    inputType: 'RolePermissionsInput',
    cursor: 'name',
    run: ({ caller, input, page }) => listRolePermissions(caller, input, page),
  },

  roleAllows: {
    example: { name: 'editor', on: 'tenant:acme', permission: 'posts:update' },
    throws: UNKNOWN_ROLE,
    inputType: 'RoleAllowsInput',
    run: ({ caller, input }) => checkRoleAllows(caller, input),
  },

  compareRoles: {
    example: { name: 'editor', to: 'viewer', on: 'tenant:acme' },
    throws: UNKNOWN_ROLE,
    inputType: 'CompareRolesInput',
    run: ({ caller, input }) => compareRoleLevels(caller, input),
  },

  createRole: {
    example: { name: 'moderator', owner: 'tenant:acme', level: 30, allow: ['posts:read', 'posts:delete'] },
    throws: CREATE_ERRORS,
    fields: { name: 'newRoleName' },
    run: ({ name, caller, input }) => createRoles(caller, name, Items.one(input)).then(only),
  },

  createRoles: {
    throws: CREATE_ERRORS,
    run: ({ name, caller, input }) => createRoles(caller, name, input),
  },

  updateRole: {
    example: { name: 'auditor', owner: 'tenant:acme', newName: 'inspector', level: 15 },
    throws: {
      ...NOT_OWNED,
      ...CREATE_ERRORS,
      NOT_FOUND: 'if the role, or a permission, role or type that it names, does not exist.',
      CONFLICT:
        'if the new name is taken, the role or a group would be inside itself, or `types` leave out a scope where it is held.',
    },
    fields: { newName: 'newRoleName' },
    run: ({ name: action, caller, input: { name, owner, ...parts } }) =>
      editRole(caller, action, { name, owner }, () => parts),
  },

  changeRules: {
    example: { name: 'auditor', owner: 'tenant:acme', allow: ['billing'], remove: ['posts:read'] },
    throws: {
      ...NOT_OWNED,
      NOT_FOUND: 'if the role, or a permission that it names, does not exist.',
      LIMIT_EXCEEDED: 'if the role would have too many rules or conditions.',
      ...ESCALATION,
    },
    run: ({ name, caller, input }) =>
      editRole(caller, name, input, (role, scope) => mergeRules(role, scope, input)),
  },

  resetRole: {
    example: { name: 'auditor', owner: 'tenant:acme' },
    throws: { ...NOT_OWNED, ...ESCALATION },
    inputType: 'OwnedInput',
    run: ({ name, caller, input }) =>
      editRole(caller, name, input, () => ({ allow: [], forbid: [], includes: [] })),
  },

  deleteRole: {
    example: { name: 'auditor', owner: 'tenant:acme' },
    throws: { ...NOT_OWNED, ...ESCALATION },
    inputType: 'OwnedInput',
    run: ({ name, caller, input }) => deleteRole(caller, name, input),
  },
});

/** Drops every rule on a permission that any of the three lists names, and then adds `allow` and `forbid`. */
function mergeRules({ spec }: DefinedRole, scope: Scope, input: Parsed<'changeRules'>): RoleParts {
  const [allow, forbid, remove] = [input.allow ?? [], input.forbid ?? [], input.remove ?? []];
  // A rule can be removed even if its permission is gone. Without a rule, an unknown name is probably a typo.
  const existing = new Set([...spec.allow, ...spec.forbid].map(({ permission }) => permission));
  for (const permission of remove)
    if (!existing.has(permission)) requireRule(scope, { permission, when: null });

  const named = new Set([...[...allow, ...forbid].map(({ permission }) => permission), ...remove]);
  const keep = (rules: readonly Rule[]): Rule[] => rules.filter(({ permission }) => !named.has(permission));
  return { allow: [...keep(spec.allow), ...allow], forbid: [...keep(spec.forbid), ...forbid] };
}
