import { RostraError, quote } from '../../model/errors.js';
import { roleNameProblem } from '../../model/names.js';
import { GLOBAL, TENANT } from '../../model/refs.js';
import type { Rule } from '../../model/results.js';
import { compileCondition } from '../condition.js';
import { NameRegistry, RenameCollector } from './name-registry.js';
import type { InputNode, SourceName } from './input-node.js';
import { sortTopologically } from './topological-sort.js';
import { MAX_LEVEL, MAX_MIN_HOLDERS, ROLE_KEYS, RULE_KEYS } from '../keys.js';
import type { PermissionNames, TypeCatalogue } from './permission-names.js';
import { isPlainObject } from '../plain-objects.js';
import type { RoleSpec } from '../types.js';

type Roles = ReadonlyMap<string, RoleSpec>;

/** Reads the policy's roles, and then each type's seed roles, which may refer to them. */
export class RoleReader {
  readonly roles: Roles;
  readonly renames = new RenameCollector();
  readonly #declared = new NameRegistry();
  readonly #permissions: PermissionNames;
  readonly #types: ReadonlySet<string>;
  readonly #validConditions = new Set<string>();

  constructor(node: InputNode, permissions: PermissionNames, types: Iterable<string>) {
    this.#permissions = permissions;
    this.#types = new Set([GLOBAL, ...types]);
    this.roles = this.#readAll(node);
  }

  readSeedRoles(node: InputNode, catalogue: TypeCatalogue | null): Roles {
    return this.#readAll(node, { catalogue });
  }

  /** Reports a problem unless the role exists and can be assigned on that type. */
  checkAssignable(named: SourceName, type: string, seedRoles: Roles = new Map()): void {
    const types = this.#find(named, seedRoles, this.roles)?.types;
    if (types && !types.includes(type)) {
      named.at.fail(`The role ${quote(named.name)} cannot be assigned on ${type}. Add ${type} to its types.`);
    }
  }

  /** Returns the role from the first map that has it, or reports that it is unknown. */
  #find({ name, at }: SourceName, ...within: Roles[]): RoleSpec | undefined {
    const role = within.find((roles) => roles.has(name))?.get(name);
    if (!role) {
      const hint = at.problems.suggest(name, () => within.flatMap((roles) => [...roles.keys()]));
      at.fail(`Unknown role ${quote(name)}.${hint}`);
    }
    return role;
  }

  /** Reads a mapping of roles. With `seed`, they are one type's seed roles. */
  #readAll(node: InputNode, seed?: { catalogue: TypeCatalogue | null }): Roles {
    const declared = seed ? new NameRegistry(this.#declared) : this.#declared;
    const roles = new Map<string, RoleSpec>();
    const includes = new Map<string, SourceName[]>();
    for (const entry of node.entries()) {
      const { name, at } = entry;
      const problem = roleNameProblem(name);
      if (problem) at.failKey(`The name ${quote(name)} ${problem}.`);
      declared.claim(entry, `the ${seed ? 'seed role' : 'role'} ${quote(name)}`);

      const body = at.fields(ROLE_KEYS);
      const included = body.includes.names();
      const role: RoleSpec = {
        name,
        title: body.title.text(),
        description: body.description.text(),
        level: body.level.wholeNumber(MAX_LEVEL),
        types: body.types.absent ? null : this.#readTypes(body.types),
        includes: distinctNames(included),
        allow: this.#readRules(body.allow, seed?.catalogue),
        forbid: this.#readRules(body.forbid, seed?.catalogue),
        attributes: body.attributes.jsonObject(),
        bypass: body.bypass.flag(),
        suspends: body.suspends.flag(),
        minHolders: body.minHolders.wholeNumber(MAX_MIN_HOLDERS),
      };
      if (role.bypass && role.suspends) body.suspends.failKey('A role cannot have both bypass and suspends.');
      if (!seed) for (const old of body.renamedFrom.names()) this.renames.add(old, name);
      else if (!body.renamedFrom.absent) {
        body.renamedFrom.failKey('A seed role cannot be renamed here: each copy belongs to its roleable.');
      }
      roles.set(name, role);
      includes.set(name, included);
    }
    for (const named of [...includes.values()].flat())
      this.#find(named, roles, ...(seed ? [this.roles] : []));
    sortTopologically(includes, ({ at }, cycle) =>
      at.problems.addCycle(at.path, `Roles include each other: ${cycle}.`),
    );
    return roles;
  }

  #readTypes(node: InputNode): string[] {
    const types = node.names();
    for (const { name, at } of types.filter((type) => !this.#types.has(type.name))) {
      const hint = name === TENANT ? ' Tenancy is off.' : at.problems.suggest(name, () => this.#types);
      at.fail(`Unknown type ${quote(name)}.${hint}`);
    }
    return distinctNames(types);
  }

  #readRules(node: InputNode, catalogue: TypeCatalogue | null | undefined): Rule[] {
    const rules = new Map<string, Rule>();
    for (const item of node.items()) {
      const body = isPlainObject(item.value) ? item.fields(RULE_KEYS) : undefined;
      const when = body ? this.#readCondition(body.when) : null;
      if (body?.permission.absent) {
        item.fail('A rule needs a permission: write a name, or { permission, when }.');
        continue;
      }
      const named = (body?.permission ?? item).name();
      if (!named || !this.#permissions.check(named)) continue;
      if (catalogue) this.#permissions.checkWithin(named, catalogue);
      rules.set(when === null ? named.name : `${named.name}\0${when}`, { permission: named.name, when });
    }
    return [...rules.values()];
  }

  #readCondition(node: InputNode): string | null {
    // In a file, a bare `when:` is an unfinished condition, and must not read as "always".
    if (node.value === null && node.problems.inFile) node.expected('a condition');
    const source = typeof node.value === 'boolean' ? String(node.value) : node.text();
    if (source === null || this.#validConditions.has(source)) return source;
    try {
      compileCondition(source);
      this.#validConditions.add(source);
    } catch (error) {
      if (!(error instanceof RostraError)) throw error;
      node.fail(error.message);
    }
    return source;
  }
}

function distinctNames(list: readonly SourceName[]): string[] {
  return [...new Set(list.map(({ name }) => name))];
}
