import { activityOperations } from './activity.js';
import { apiKeyOperations } from './api-keys.js';
import { assignableOperations } from './assignables.js';
import { decisionOperations } from './decisions.js';
import {
  toOperation,
  type Declaration,
  type Declarations,
  type Operation,
  type OperationName,
} from './define.js';
import { doctorOperations } from './doctor.js';
import { grantOperations } from './grants.js';
import { permissionOperations } from './permissions.js';
import { roleableOperations } from './roleables.js';
import { roleOperations } from './roles.js';
import { rosterOperations } from './roster.js';
import { tenantOperations } from './tenants.js';
import { viewerOperations } from './viewer.js';

/** The declarations of each file of `schema/`. A field of the SDL that has none is a compile error here. */
export const declarations: Declarations = {
  ...activityOperations,
  ...apiKeyOperations,
  ...assignableOperations,
  ...decisionOperations,
  ...doctorOperations,
  ...grantOperations,
  ...permissionOperations,
  ...roleableOperations,
  ...roleOperations,
  ...rosterOperations,
  ...tenantOperations,
  ...viewerOperations,
};

/** What the library's methods and the resolvers both call. */
export const operations = Object.fromEntries(
  Object.entries(declarations).map(([name, declaration]) => [
    name,
    toOperation(name as OperationName, declaration as Declaration<OperationName>),
  ]),
) as { readonly [Name in OperationName]: Operation<Name> };
