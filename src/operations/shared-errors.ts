/* The errors that many writes share, for their declarations. Each comes from a step of the write pipeline. */
import type { Throws } from './define.js';

export const ESCALATION: Throws = {
  ESCALATION: 'if a session would give more than it holds, or take from someone of a higher level.',
};

export const LAST_HOLDER: Throws = {
  LAST_HOLDER: 'if a role would have fewer lasting holders than its `minHolders`.',
};

export const SCOPE_NOT_FOUND: Throws = { NOT_FOUND: 'if the scope is not stored.' };

export const TENANCY_ERRORS: Throws = {
  ASSIGNABLE_NO_TENANT: 'under strict tenancy, if the recipient is a member of no tenant.',
  TENANT_MISMATCH: "under strict tenancy, if the recipient is not a member of the scope's tenant.",
  ROLEABLE_NO_TENANT:
    "under strict tenancy, if the recipient is a tenant's member and the scope is in no tenant.",
};

/** Of any write that gives somebody a role. */
export const ASSIGN_ERRORS: Throws = {
  NOT_FOUND: 'if the scope, the role, or a group that receives it does not exist.',
  ROLE_NOT_ASSIGNABLE: "if the role's `types` leave the scope out.",
  CONFLICT: 'if a group would be inside itself.',
  LIMIT_EXCEEDED: 'if groups would nest too deep, or the input is too large.',
  ...ESCALATION,
  ...LAST_HOLDER,
};

/** Of creating a roleable or a tenant. */
export const CREATE_NODE_ERRORS: Throws = {
  NOT_FOUND: 'if the parent is not stored.',
  CONFLICT: 'if the ref or the slug is taken.',
  LIMIT_EXCEEDED: 'if the tree would be too deep, or the input is too large.',
  ...ESCALATION,
  ...TENANCY_ERRORS,
};

/** Of changing or moving a roleable or a tenant. */
export const UPDATE_NODE_ERRORS: Throws = {
  NOT_FOUND: 'if it or its new parent is not stored.',
  CONFLICT: 'if the slug is taken, or a move would make a cycle or leave a role or a holder out of place.',
  LIMIT_EXCEEDED: 'if the tree would be too deep, or the input is too large.',
  ...ESCALATION,
};

/** Of deleting a roleable or a tenant. */
export const DELETE_NODE_ERRORS: Throws = {
  NOT_FOUND: 'if it is not stored.',
  ...ESCALATION,
  ...LAST_HOLDER,
};
