import { check, checkMany, checkRole, listPermissions, loadAssignments } from '../authorizer/checks.js';
import { listAccess, listHeldRoles } from '../lists/access-of.js';
import { listRoleablesFor } from '../lists/roleables-for.js';
import { listSubjectsWith } from '../lists/subjects-with.js';
import { describeRole } from '../runtime/presenter.js';
import { defineOperations } from './define.js';

export const decisionOperations = defineOperations({
  check: {
    example: { subject: 'user:ada', permission: 'posts:update', on: 'project:42' },
    fields: { permission: 'permissionToCheck' },
    parsesOwnInput: true,
    run: ({ caller, input }) => check(caller, input),
  },

  checkMany: {
    example: [
      { subject: 'user:ada', permission: 'posts:read', on: 'project:42' },
      { subject: 'user:bob', permission: 'posts:read', on: 'project:42' },
    ],
    parsesOwnInput: true,
    run: ({ caller, input }) => checkMany(caller, input),
  },

  hasRole: {
    example: { subject: 'user:ada', on: 'project:42', atLeast: 'viewer' },
    fields: { name: 'roleToCheck', atLeast: 'roleToCheck', anyOf: 'someRoles', allOf: 'someRoles' },
    run: ({ caller, input }) => checkRole(caller, input),
  },

  permissionsOf: {
    example: { subject: 'user:ada', on: 'project:42' },
    run: ({ caller, input }) => listPermissions(caller, input),
  },

  rolesOf: {
    example: { subject: 'user:ada', on: 'project:42' },
    inputType: 'SubjectInput',
    async run({ caller, input }) {
      const assignments = await loadAssignments(caller, input);
      return listHeldRoles(assignments).map((role) => describeRole(role, assignments.scope));
    },
  },

  roleablesFor: {
    example: { subject: 'user:ada', permission: 'posts:read', type: 'project' },
    fields: { permission: 'permissionToCheck' },
    cursor: 'ref',
    run: ({ caller, input, page }) => listRoleablesFor(caller, input, page),
  },

  subjectsWith: {
    example: { permission: 'posts:update', on: 'project:42' },
    fields: { permission: 'permissionToCheck' },
    cursor: 'ref',
    run: ({ caller, input, page }) => listSubjectsWith(caller, input, page),
  },

  accessOf: {
    example: { subject: 'user:ada', within: 'tenant:acme' },
    cursor: 'ref',
    run: ({ caller, input, page }) => listAccess(caller, input, page),
  },
});
