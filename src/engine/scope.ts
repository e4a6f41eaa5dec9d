import type { JsonObject } from '../model/json.js';
import { STORED_ROLE_MARK } from '../model/names.js';
import { GLOBAL, TENANT, compareText, typeOf } from '../model/refs.js';
import type { TypeSpec } from '../policy/types.js';
import type { Catalogue, KnownPermission } from './catalogue.js';
import type { DefinedRole } from './defined-role.js';
import { hashToBloomBit, type ScopeRecord } from './records.js';
import type { CompiledPolicy, TypeFilter } from './compiled-policy.js';

/**
 * A node of the tree, linked to its ancestors. It resolves the names of roles and permissions at that node.
 */
export class Scope {
  readonly type: string;
  /**
   * Its bit in `HolderRecord.bloomMask`. It is 0 for a scope that is not stored, where nothing can be held.
   */
  readonly bloomBit: number;
  /** True if it owns no role or permission, so that names mean the same here as on its parent. */
  readonly definesNothing: boolean;
  /** This scope and then each of its ancestors, ending with `global`. */
  readonly chain: readonly Scope[];
  /** The nearest stored tenant in `chain`, which may be this scope itself. */
  readonly tenant: Scope | null;
  readonly catalogue: Catalogue;
  readonly #typeFilter: TypeFilter;
  #rolesByName: Map<string, DefinedRole> | undefined;

  /** `record` is null for a roleable that is not stored. */
  constructor(
    readonly policy: CompiledPolicy,
    readonly ref: string,
    readonly parent: Scope | null,
    readonly record: ScopeRecord | null,
    readonly attributes: JsonObject | undefined = record?.attributes,
  ) {
    const type = typeOf(ref);
    // Reusing the policy's string lets V8 compare two types by pointer.
    this.type = policy.spec.types.get(type)?.name ?? type;
    this.definesNothing = !record || record.roles.size + record.permissions.size === 0;
    this.bloomBit = record ? hashToBloomBit(ref) : 0;
    this.chain = parent ? [this, ...parent.chain] : [this];
    const isTenant = record !== null && this.type === TENANT && policy.spec.tenancy !== 'off';
    this.tenant = isTenant ? this : (parent?.tenant ?? null);
    const inherited = parent?.catalogue ?? policy.catalogue;
    this.catalogue = record ? inherited.extendedBy(ref, record.permissions) : inherited;
    this.#typeFilter = policy.typeFilter(this.type);
  }

  get typeSpec(): TypeSpec | undefined {
    return this.policy.spec.types.get(this.type);
  }

  /**
   * The unit of write locking: its ancestor directly under `global`, which may be this scope itself. `global`
   * is its own realm. Writes in one realm run one at a time.
   */
  get realm(): Scope {
    return this.chain.at(-2) ?? this;
  }

  /** Returns whether this is the scope `ref` or lies below it. */
  isWithin(ref: string): boolean {
    return ref === GLOBAL || this.chain.some((scope) => scope.ref === ref);
  }

  /** Returns whether this scope's type allows the permission. Every type allows the built-in permissions. */
  supports(permission: KnownPermission): boolean {
    return this.#typeFilter === undefined || permission.builtIn || this.#typeFilter(permission.name);
  }

  /** The permissions of the catalogue that this scope's type allows, sorted by name. */
  get permissions(): readonly KnownPermission[] {
    const { all } = this.catalogue;
    return this.#typeFilter === undefined ? all : all.filter((permission) => this.supports(permission));
  }

  /** Returns the policy role or the stored role with this id, if it is defined here or above. */
  roleById(id: string): DefinedRole | undefined {
    if (id[0] !== STORED_ROLE_MARK) return this.policy.roles.get(id);
    for (const scope of this.chain) {
      const role = scope.record?.roles.get(id);
      if (role) return role;
    }
    return undefined;
  }

  /** Returns the role that a name or key means here: the policy's role, or else the outermost stored one. */
  role(nameOrKey: string): DefinedRole | undefined {
    // Keys are tried first, so that nobody can take over a key by using it as the name of a role.
    if (this.policy.spec.roleKeys === 'hashed' && nameOrKey.length === 64) {
      const keyed = this.allRoles.find((role) => role.key === nameOrKey);
      if (keyed) return keyed;
    }
    return this.#findRoleByName(nameOrKey);
  }

  /** Returns the stored role that this scope owns under a name or key, even if an outer role hides it. */
  ownRole(nameOrKey: string): DefinedRole | undefined {
    return (
      this.#findOwnRoleByName(nameOrKey) ??
      [...(this.record?.roles.values() ?? [])].find(({ key }) => key === nameOrKey)
    );
  }

  /** Every role that is defined here or above, including those that an outer role of the same name hides. */
  get allRoles(): DefinedRole[] {
    return [
      ...this.policy.roles.values(),
      ...this.chain.flatMap((scope) => [...(scope.record?.roles.values() ?? [])]),
    ];
  }

  /** The roles that are defined here or above and are not hidden, with the highest level first. */
  get roles(): DefinedRole[] {
    return this.allRoles.filter((role) => this.#findRoleByName(role.name)?.id === role.id).sort(byLevel);
  }

  #findRoleByName(name: string): DefinedRole | undefined {
    return (
      (this.parent ? this.parent.#findRoleByName(name) : this.policy.roles.get(name)) ??
      this.#findOwnRoleByName(name)
    );
  }

  #findOwnRoleByName(name: string): DefinedRole | undefined {
    if (!this.record?.roles.size) return undefined;
    this.#rolesByName ??= new Map([...this.record.roles.values()].map((role) => [role.name, role]));
    return this.#rolesByName.get(name);
  }
}

/** Sorts roles with the highest level first, and then by name. */
export function byLevel(a: DefinedRole, b: DefinedRole): number {
  return b.level - a.level || compareText(a.name, b.name);
}
