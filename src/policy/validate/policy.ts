import { quote } from '../../model/errors.js';
import { roleNameProblem } from '../../model/names.js';
import { GLOBAL, TENANT, isTypeName } from '../../model/refs.js';
import { NameRegistry } from './name-registry.js';
import { InputNode } from './input-node.js';
import { ASSIGNMENT_MODES, ID_FORMATS, POLICY_KEYS, ROLE_KEY_FORMS, TENANCIES, TYPE_KEYS } from '../keys.js';
import { ProblemCollector } from './problem-collector.js';
import type { PermissionNames } from './permission-names.js';
import { readPermissions } from './permissions.js';
import { RoleReader } from './roles.js';
import type { Policy, TenancyMode, TypeSpec } from '../types.js';

type TypeBody = Record<(typeof TYPE_KEYS)[number], InputNode>;

/** Validates a policy that is given as an object. Throws a `PolicyError` that lists all of its problems. */
export function validatePolicy(input: object): Policy {
  const problems = new ProblemCollector();
  // An empty file is a valid, empty policy. A missing object is more likely a bug in the caller's code.
  if (input === null || input === undefined) new InputNode(input, problems).expected('a policy');
  return readPolicy(input, problems);
}

/**
 * Validates parsed input, and fills in the defaults. Throws a `PolicyError` if there is any problem,
 * including one that `problems` held before the call.
 */
export function readPolicy(input: unknown, problems: ProblemCollector): Policy {
  const top = new InputNode(input, problems).fields(POLICY_KEYS);
  const tenancy = top.tenancy.value === false ? 'off' : top.tenancy.choice(TENANCIES);
  const bodies = readTypeBodies(top.types, tenancy);
  const aliases = [top.aliases, ...[...bodies.values()].map((body) => body.aliases)].flatMap((node) =>
    node.entries(),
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
  problems.throwIfAny();
  return policy;
}

/** Validates the names of the types, and returns each one's keys. It adds `tenant` unless tenancy is off. */
function readTypeBodies(node: InputNode, tenancy: TenancyMode): Map<string, TypeBody> {
  const bodies = new Map<string, TypeBody>();
  const declared = new NameRegistry();
  if (tenancy !== 'off') {
    const at = node.child(TENANT, null);
    declared.claim({ name: TENANT, at }, `the built-in type "${TENANT}"`);
    bodies.set(TENANT, at.fields(TYPE_KEYS));
  }
  for (const entry of node.entries()) {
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
  const catalogue = body.permissions.absent ? null : names.readCatalogue(name, body.permissions.names());
  const seedRoles = reader.readSeedRoles(body.seedRoles, catalogue);
  const readRoleName = (node: InputNode) => {
    const role = node.absent ? undefined : node.name();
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
    assignment: body.assignment.choice(ASSIGNMENT_MODES),
    idFormat: body.idFormat.choice(ID_FORMATS),
    defaultRole: readRoleName(body.defaultRole),
    creatorRole: readRoleName(body.creatorRole),
    permissions: catalogue && [...catalogue.patterns],
    seedRoles: [...seedRoles.values()],
  };
}
