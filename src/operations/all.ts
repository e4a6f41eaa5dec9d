import type { Methods } from '../model/methods.js';
import { accessOf } from '../lists/access-of.js';
import { activity, logActivity } from './activity.js';
import { apiKeys, createApiKey, revokeApiKey } from './api-keys.js';
import * as assignables from './assignables.js';
import type { Caller } from '../runtime/caller.js';
import { changes } from './changes.js';
import * as checks from '../authorizer/checks.js';
import { doctor } from '../maintenance/doctor/doctor.js';
import * as grants from './grants.js';
import * as members from './members.js';
import * as permissionQueries from './permission-queries.js';
import * as permissions from './permissions.js';
import { assignableRoles, compareRoles, role, roleAllows, rolePermissions, roles } from './role-queries.js';
import { roleablesFor } from '../lists/roleables-for.js';
import {
  createRoleable,
  createRoleables,
  deleteRoleable,
  roleable,
  roleables,
  updateRoleable,
} from './roleables.js';
import * as roleWrites from './roles.js';
import { roster } from './roster-lists.js';
import * as rosterWrites from './roster.js';
import { subjectsWith } from '../lists/subjects-with.js';
import * as tenants from './tenants.js';
import { viewer } from './viewer.js';

export type Operations = {
  readonly [Name in keyof Methods]: (
    caller: Caller,
    input: unknown,
    page?: unknown,
  ) => ReturnType<Methods[Name]>;
};

/** What the library's methods and the resolvers both call. Each checks its own input, and admits its own caller. */
export const operations: Operations = {
  viewer,
  ...checks,
  roleablesFor,
  subjectsWith,
  accessOf,
  ...tenants,
  ...members,
  ...{ roleable, roleables, createRoleable, createRoleables, updateRoleable, deleteRoleable },
  ...assignables,
  ...permissionQueries,
  ...permissions,
  ...{ role, roles, assignableRoles, rolePermissions },
  roleAllows: (caller, input) => roleAllows(caller, input),
  compareRoles: (caller, input) => compareRoles(caller, input),
  ...roleWrites,
  roster,
  ...rosterWrites,
  ...grants,
  ...{ activity, logActivity, changes },
  ...{ apiKeys, createApiKey, revokeApiKey },
  doctor,
};
