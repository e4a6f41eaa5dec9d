import { RostraError, quote } from '../../model/errors.js';
import {
  BUILT_IN_PERMISSIONS,
  CRUD_ACTIONS,
  permissionNameProblem,
  permissionsMadeBy,
} from '../../model/names.js';
import { NameRegistry, RenameCollector } from './name-registry.js';
import type { InputNode, SourceName } from './input-node.js';
import { sortTopologically } from './topological-sort.js';
import { PERMISSION_KEYS } from '../keys.js';
import { PermissionNames } from './permission-names.js';
import { isPlainObject } from '../plain-objects.js';
import type { PermissionSpec, Policy } from '../types.js';

const MAX_ALIAS_EXPANSION = 2_000_000;

type Permissions = Pick<Policy, 'permissions' | 'aliases' | 'renamedPermissions'> & {
  readonly names: PermissionNames;
};

/** Reads the permissions and the aliases. They are read together, because they share one set of names. */
export function readPermissions(node: InputNode, aliasEntries: readonly SourceName[]): Permissions {
  const declared = new NameRegistry();
  const renames = new RenameCollector();
  const permissions = new Map<string, PermissionSpec>();
  const expansions = new Map<string, readonly string[]>(
    Object.keys(BUILT_IN_PERMISSIONS).map((name) => [name, [name]]),
  );
  const declare = (entry: SourceName, kind: string) => {
    const problem = permissionNameProblem(entry.name);
    if (problem) entry.at.failKey(`The name ${quote(entry.name)} ${problem}.`);
    declared.claim(entry, `the ${kind} ${quote(entry.name)}`);
  };

  for (const entry of listDeclarations(node)) {
    const { name, at } = entry;
    const body = at.fields(PERMISSION_KEYS);
    const spec = {
      name,
      crud: body.crud.flag(),
      title: body.title.text(),
      description: body.description.text(),
    };
    declare(entry, spec.crud ? 'CRUD name' : 'permission');
    permissions.set(name, spec);
    const made = permissionsMadeBy(spec);
    expansions.set(name, made);
    for (const action of spec.crud ? made : []) {
      declared.claim({ name: action, at }, `the permission ${quote(action)} (made by ${quote(name)})`);
      expansions.set(action, [action]);
    }
    for (const old of body.renamedFrom.names()) {
      renames.add(old, name);
      for (const action of spec.crud ? CRUD_ACTIONS : []) {
        renames.add({ name: `${old.name}:${action}`, at: old.at }, `${name}:${action}`);
      }
    }
  }

  const members = new Map<string, SourceName[]>();
  const allMembers = aliasEntries.flatMap((entry) => {
    declare(entry, 'alias');
    // A check of an alias needs all of its permissions, so an empty alias would be allowed to everyone.
    if (entry.at.items().length === 0) entry.at.fail('An alias needs at least one permission.');
    const list = entry.at.names();
    if (!expansions.has(entry.name)) {
      members.set(entry.name, list);
      expansions.set(entry.name, []);
    }
    return list;
  });
  const aliases = expandAliases(members, expansions);
  const names = new PermissionNames(expansions);
  for (const member of allMembers) {
    if (member.name.includes('*')) member.at.fail('An alias cannot hold a wildcard. List its permissions.');
    else names.check(member);
  }
  const renamedPermissions = renames.resolve((name) => expansions.has(name), permissionNameProblem);
  return { permissions, aliases, renamedPermissions, names };
}

/** Reads the `permissions` key, which is a mapping, or a list whose items are names or mappings. */
function listDeclarations(node: InputNode): SourceName[] {
  if (!Array.isArray(node.value)) return node.entries();
  return node.items().flatMap((item, index) => {
    if (isPlainObject(item.value)) return item.entries();
    const named = item.name();
    return named ? { name: named.name, at: node.child(index, null) } : [];
  });
}

/** Returns the permissions that each alias stands for, and also records them in `expansions`. */
function expandAliases(
  members: ReadonlyMap<string, readonly SourceName[]>,
  expansions: Map<string, readonly string[]>,
): Map<string, readonly string[]> {
  const order = sortTopologically(members, ({ at }, cycle) =>
    at.problems.addCycle(at.path, `Aliases form a cycle: ${cycle}.`),
  );
  let work = 0;
  for (const alias of order) {
    const expanded = new Set<string>();
    for (const { name } of members.get(alias) ?? []) {
      for (const permission of expansions.get(name) ?? []) {
        if (++work > MAX_ALIAS_EXPANSION) {
          throw new RostraError(
            'LIMIT_EXCEEDED',
            `The policy's aliases expand to more than ${MAX_ALIAS_EXPANSION} permissions.`,
          );
        }
        expanded.add(permission);
      }
    }
    expansions.set(alias, [...expanded]);
  }
  return new Map([...members.keys()].map((alias) => [alias, expansions.get(alias) ?? []]));
}
