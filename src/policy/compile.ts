import { quote } from '../model/errors.js';
import { roleNameProblem } from '../model/names.js';
import { GLOBAL, TENANT, isTypeName } from '../model/refs.js';
import { Declared } from './declared.js';
import { Field } from './field.js';
import { ASSIGNMENTS, ID_FORMATS, POLICY_KEYS, ROLE_KEY_FORMS, TENANCIES, TYPE_KEYS } from './keys.js';
import { Mistakes } from './mistakes.js';
import type { PermissionNames } from './permission-names.js';
import { readPermissions } from './read-permissions.js';
import { RoleReader } from './read-roles.js';
import type { Policy, Tenancy, TypeSpec } from './types.js';

type TypeBody = Record<(typeof TYPE_KEYS)[number], Field>;

/** Checks a policy given as an object. Throws a `PolicyError` with all of its mistakes. */
export function compilePolicy(input: object): Policy {
  const mistakes = new Mistakes();
  // An empty file is an empty policy, but a missing object is a slip in the caller's code.
  if (input === null || input === undefined) new Field(input, mistakes).expected('a policy');
  return readPolicy(input, mistakes);
}

export function readPolicy(input: unknown, mistakes: Mistakes): Policy {
  const top = new Field(input, mistakes).fields(POLICY_KEYS);
  const tenancy = top.tenancy.value === false ? 'off' : top.tenancy.choice(TENANCIES);
  const bodies = readTypeBodies(top.types, tenancy);
  const aliases = [top.aliases, ...[...bodies.values()].map((body) => body.aliases)].flatMap((field) =>
    field.entries(),
  );
  const { names, ...permissions } = readPermissions(top.permissions, aliases);
  const reader = new RoleReader(top.roles, names, bodies.keys());
  const types = new Map([...bodies].map(([name, body]) => [name, readType(name, body, names, reader)]));

  const sessionRoles = top.sessionRoles.names();
  for (const role of sessionRoles) reader.checkAssignable(role, GLOBAL);
  const seedNames = new Set([...types.values()].flatMap((type) => type.seedRoles.map(({ name }) => name)));
  const policy: Policy = {
    tenancy,
    types,
    ...permissions,
    roles: reader.roles,
    sessionRoles: new Set(sessionRoles.map(({ name }) => name)),
    roleKeys: top.roleKeys.choice(ROLE_KEY_FORMS),
    renamedRoles: reader.renames.resolve(
      (name) => reader.roles.has(name) || seedNames.has(name),
      roleNameProblem,
    ),
  };
  mistakes.throwIfAny();
  return policy;
}

function readTypeBodies(field: Field, tenancy: Tenancy): Map<string, TypeBody> {
  const bodies = new Map<string, TypeBody>();
  const declared = new Declared();
  if (tenancy !== 'off') {
    const at = field.child(TENANT, null);
    declared.claim({ name: TENANT, at }, `the built-in type "${TENANT}"`);
    bodies.set(TENANT, at.fields(TYPE_KEYS));
  }
  for (const entry of field.entries()) {
    const { name, at } = entry;
    if (name === GLOBAL) at.failKey('"global" is the root scope, and cannot be declared as a type.');
    else if (!isTypeName(name)) {
      at.failKey(
        `The type name ${quote(name)} must be up to 63 letters, digits, "_", "-" and ".", and start with a letter or "_".`,
      );
    } else if (name !== TENANT) declared.claim(entry, `the type ${quote(name)}`);
    else if (tenancy === 'off') at.failKey('There is no type "tenant" while tenancy is off.');
    bodies.set(name, at.fields(TYPE_KEYS));
  }
  return bodies;
}

function readType(name: string, body: TypeBody, names: PermissionNames, reader: RoleReader): TypeSpec {
  const catalogue = body.permissions.absent ? null : names.catalogue(name, body.permissions.names());
  const seedRoles = reader.seedRoles(body.seedRoles, catalogue);
  const roleIn = (field: Field) => {
    const role = field.absent ? undefined : field.name();
    if (role) reader.checkAssignable(role, name, seedRoles);
    return role?.name ?? null;
  };
  const group = body.group.flag();
  if (group && name === TENANT)
    body.group.failKey('A tenant is already a group of its members. Leave this out.');
  return {
    name,
    group,
    selfService: body.selfService.flag(),
    assignment: body.assignment.choice(ASSIGNMENTS),
    idFormat: body.idFormat.choice(ID_FORMATS),
    defaultRole: roleIn(body.defaultRole),
    creatorRole: roleIn(body.creatorRole),
    permissions: catalogue && [...catalogue.patterns],
    seedRoles: [...seedRoles.values()],
  };
}
