/** The keys and options of a policy. Validation and the JSON Schema are both built from this file's lists. */
export const POLICY_KEYS = [
  'tenancy',
  'types',
  'permissions',
  'aliases',
  'roles',
  'sessionRoles',
  'roleKeys',
  '$schema',
] as const;
export const TYPE_KEYS = [
  'group',
  'selfService',
  'assignment',
  'idFormat',
  'defaultRole',
  'creatorRole',
  'permissions',
  'aliases',
  'seedRoles',
] as const;
export const PERMISSION_KEYS = ['crud', 'title', 'description', 'renamedFrom'] as const;
export const ROLE_KEYS = [
  'title',
  'description',
  'level',
  'types',
  'includes',
  'allow',
  'forbid',
  'attributes',
  'bypass',
  'suspends',
  'minHolders',
  'renamedFrom',
] as const;
export const RULE_KEYS = ['permission', 'when'] as const;

export const TENANCIES = ['strict', 'open', 'off'] as const;
export const ASSIGNMENT_MODES = ['add', 'replace'] as const;
export const ID_FORMATS = ['string', 'uuid', 'ulid', 'integer'] as const;
export const ROLE_KEY_FORMS = ['plain', 'hashed'] as const;

export const MAX_LEVEL = 1_000_000;
export const MAX_MIN_HOLDERS = 1_000_000;
