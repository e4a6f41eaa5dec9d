import { findInvalidRows, ensure, requireScope, findTenancyViolation } from './rules.js';
import {
  addRoles,
  isTenant,
  isWithin,
  getTypeSpec,
  subtree,
  findTenant,
  typeOf,
  type State,
} from './state.js';
import { dropRole, isRoleVisible } from './write-definitions.js';
import { assignRole, drop } from './write-assignments.js';

export function create(s: State, { ref, parent = 'global', attributes = {}, as, creator = as }: any) {
  ensure(s.policy.types[typeOf(ref)], 'BAD_USER_INPUT');
  requireScope(s, parent);
  ensure(!s.nodes[ref], 'CONFLICT');
  s.nodes[ref] = { parent, attributes };
  const { seedRoles = {}, creatorRole } = getTypeSpec(s, ref);
  const seeds = Object.entries(seedRoles).filter(([name]) => !isRoleVisible(s, name, ref));
  addRoles(s, ref, Object.fromEntries(seeds));
  if (creator && isTenant(ref)) s.members.push({ tenant: ref, assignable: creator });
  // A session that tenancy bars from the role still creates the roleable.
  if (as && findTenancyViolation(s, { assignable: as, on: ref })) return;
  if (creator && creatorRole) assignRole(s, { assignable: creator, on: ref, role: creatorRole });
}

export function update(s: State, { ref, parent, attributes }: any) {
  const node = s.nodes[ref];
  ensure(node, 'NOT_FOUND');
  if (attributes) node.attributes = attributes;
  if (!parent || parent === node.parent) return;
  requireScope(s, parent);
  ensure(!isWithin(s, parent, ref), 'CONFLICT');
  // Someone may have joined a tenant after getting a role outside it. A row that is already invalid blocks a
  // move only if its tenant changes.
  const already = new Map(findInvalidRows(s).map((row: any) => [row, findTenant(s, row.on ?? row.owner)]));
  node.parent = parent;
  ensure(
    findInvalidRows(s).every(
      (row: any) => already.has(row) && already.get(row) === findTenant(s, row.on ?? row.owner),
    ),
    'CONFLICT',
  );
}

export function remove(s: State, { ref }: any) {
  ensure(s.nodes[ref], 'NOT_FOUND');
  const gone = subtree(s, ref);
  drop(s, (row) => gone.includes(row.on) || gone.includes(row.assignable));
  s.members = s.members.filter((row) => !gone.includes(row.tenant) && !gone.includes(row.assignable));
  s.permissions = s.permissions.filter((permission) => !gone.includes(permission.owner));
  for (const role of s.roles.filter((role) => gone.includes(role.owner))) dropRole(s, role);
  for (const ref of gone) {
    delete s.nodes[ref];
    delete s.attributes[ref];
  }
}
