import { misplaced, need, needScope, tenancyProblem } from './rules.js';
import { addRoles, isTenant, isWithin, specOf, subtree, tenantOf, typeOf, type State } from './state.js';
import { dropRole, isRoleVisible } from './write-definitions.js';
import { assignRole, drop } from './write-holdings.js';

export function create(s: State, { ref, parent = 'global', attributes = {}, as, creator = as }: any) {
  need(s.policy.types[typeOf(ref)], 'BAD_USER_INPUT');
  needScope(s, parent);
  need(!s.nodes[ref], 'CONFLICT');
  s.nodes[ref] = { parent, attributes };
  const { seedRoles = {}, creatorRole } = specOf(s, ref);
  const seeds = Object.entries(seedRoles).filter(([name]) => !isRoleVisible(s, name, ref));
  addRoles(s, ref, Object.fromEntries(seeds));
  if (creator && isTenant(ref)) s.members.push({ tenant: ref, assignable: creator });
  // A session that tenancy bars from the role still creates the roleable.
  if (as && tenancyProblem(s, { assignable: as, on: ref })) return;
  if (creator && creatorRole) assignRole(s, { assignable: creator, on: ref, role: creatorRole });
}

export function update(s: State, { ref, parent, attributes }: any) {
  const node = s.nodes[ref];
  need(node, 'NOT_FOUND');
  if (attributes) node.attributes = attributes;
  if (!parent || parent === node.parent) return;
  needScope(s, parent);
  need(!isWithin(s, parent, ref), 'CONFLICT');
  // Someone may have joined a tenant since they were given a role outside it. That blocks no move within its place.
  const already = new Map(misplaced(s).map((row: any) => [row, tenantOf(s, row.on ?? row.owner)]));
  node.parent = parent;
  need(
    misplaced(s).every(
      (row: any) => already.has(row) && already.get(row) === tenantOf(s, row.on ?? row.owner),
    ),
    'CONFLICT',
  );
}

export function remove(s: State, { ref }: any) {
  need(s.nodes[ref], 'NOT_FOUND');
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
