import type { JsonObject } from '../../model/json.js';
import * as keys from '../keys.js';

type Properties<Keys extends readonly string[]> = Record<Keys[number], JsonObject>;

const ref = (name: string): JsonObject => ({ $ref: `#/definitions/${name}` });
const anyOf = (...options: JsonObject[]): JsonObject => ({ anyOf: options });
const arraySchema = (item: JsonObject): JsonObject =>
  anyOf({ type: 'array', items: item }, item, { type: 'null' });
const byName = (body: JsonObject): JsonObject =>
  anyOf({ type: ['object', 'null'], additionalProperties: body }, { type: 'array', maxItems: 0 });
const body = (properties: JsonObject): JsonObject => ({
  type: ['object', 'null'],
  properties,
  additionalProperties: false,
});

const text = (description: string): JsonObject => ({ description, type: ['string', 'null'] });
const flag = (description: string): JsonObject => ({
  description,
  type: ['boolean', 'null'],
  default: false,
});
const names = (description: string): JsonObject => ({
  description,
  ...arraySchema({ type: 'string', minLength: 1 }),
});
const count = (description: string, maximum: number): JsonObject => ({
  description,
  type: ['integer', 'null'],
  minimum: 0,
  maximum,
  default: 0,
});
const choice = (description: string, options: readonly (string | false)[]): JsonObject => ({
  description,
  enum: [...options, null],
  default: options[0] ?? null,
});

/**
 * Builds the JSON Schema of a policy file, for editors. It describes only the shape: references between names
 * are validated when the policy is loaded.
 */
export function policyJsonSchema(): JsonObject {
  const labels = { title: text('A name for people.'), description: text('What it is for.') };
  const renamedFrom = names('Its earlier names, whose stored uses become this one.');
  const aliases = {
    description: 'Names that each stand for several permissions.',
    ...byName(names('Permissions, CRUD names and other aliases.')),
  };

  const rule: Properties<typeof keys.RULE_KEYS> = {
    permission: { description: 'A permission, CRUD name, alias or wildcard.', type: 'string' },
    when: {
      description: 'A CEL condition over subject, resource, role, context and now.',
      type: ['string', 'boolean'],
    },
  };
  const permission: Properties<typeof keys.PERMISSION_KEYS> = {
    crud: flag('Makes NAME:create, NAME:read, NAME:update and NAME:delete.'),
    ...labels,
    renamedFrom,
  };
  const seedRole: Omit<Properties<typeof keys.ROLE_KEYS>, 'renamedFrom'> = {
    ...labels,
    level: count('Its rank, for atLeast and for delegation.', keys.MAX_LEVEL),
    types: names('The types it can be assigned on, global among them. The default is all.'),
    includes: names('Roles that are asked when none of its own rules match.'),
    allow: { description: 'What it allows.', ...arraySchema(ref('rule')) },
    forbid: { description: 'Exceptions to what this role allows.', ...arraySchema(ref('rule')) },
    attributes: { description: 'What conditions see as role.', type: ['object', 'null'] },
    bypass: flag('Gives every permission, whatever is denied.'),
    suspends: flag('Its holder is refused everything.'),
    minHolders: count('How many holders a scope must keep.', keys.MAX_MIN_HOLDERS),
  };
  const type: Properties<typeof keys.TYPE_KEYS> = {
    group: flag('Whoever holds a role on it also holds all that it holds.'),
    selfService: flag("A tenant's own admins may create one. Only for things that exist in Rostra alone."),
    assignment: choice(
      'Whether a new role is added to those held there, or replaces them.',
      keys.ASSIGNMENT_MODES,
    ),
    idFormat: choice('How its ids are read.', keys.ID_FORMATS),
    defaultRole: text('The role assigned when none is named.'),
    creatorRole: text('The role for the creator of each new one.'),
    permissions: names('Its catalogue. The default is all permissions.'),
    aliases,
    seedRoles: {
      description: 'Roles copied onto each new one, and editable there.',
      ...byName(body(seedRole)),
    },
  };
  const policy: Properties<typeof keys.POLICY_KEYS> = {
    tenancy: choice('strict: roles in a tenant go to its members only. open: guests too. off: no tenants.', [
      ...keys.TENANCIES,
      false,
    ]),
    types: { description: 'The kinds of thing that roles are held on.', ...byName(ref('type')) },
    permissions: {
      description: 'The catalogue.',
      ...anyOf(ref('permissions'), { type: 'array', items: anyOf({ type: 'string' }, ref('permissions')) }),
    },
    aliases,
    roles: { description: 'Roles that are read-only through the API.', ...byName(ref('role')) },
    sessionRoles: names("The roles that a session or a token's claim may give on global."),
    roleKeys: choice("Whether a role's key is its name, or an HMAC of it.", keys.ROLE_KEY_FORMS),
    $schema: text('Where an editor finds this schema.'),
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Rostra policy',
    ...body(policy),
    definitions: {
      type: body(type),
      permissions: byName(body(permission)),
      role: body({ ...seedRole, renamedFrom }),
      rule: anyOf({ type: 'string' }, { ...body(rule), type: 'object', required: ['permission'] }),
    },
  };
}
