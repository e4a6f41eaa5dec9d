import type { JsonObject } from '../model/json.js';
import { STORED_ROLE_MARK } from '../model/names.js';
import { GLOBAL, TENANT, compareText, typeOf } from '../model/refs.js';
import type { TypeSpec } from '../policy/types.js';
import type { Catalogue, KnownPermission } from './catalogue.js';
import type { DefinedRole } from './defined-role.js';
import { hashToBloomBit, type ScopeRecord } from './records.js';
import type { CompiledPolicy, TypeFilter } from './compiled-policy.js';

/** A node of the tree, linked to those above it: it knows what names mean there. */
export class Scope {
  readonly type: string;
  readonly bloomBit: number;
  /** It owns no role or permission, so names mean here what they mean above. */
  readonly definesNothing: boolean;
  /** Itself, then each scope above it, ending with `global`. */
  readonly chain: readonly Scope[];
  /** The nearest stored tenant, itself included. */
  readonly tenant: Scope | null;
  readonly catalogue: Catalogue;
  readonly #filter: TypeFilter;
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
    // The policy's own string, so that comparing two types compares two pointers.
    this.type = policy.spec.types.get(type)?.name ?? type;
    this.definesNothing = !record || record.roles.size + record.permissions.size === 0;
    this.bloomBit = record ? hashToBloomBit(ref) : 0;
    this.chain = parent ? [this, ...parent.chain] : [this];
    const isTenant = record !== null && this.type === TENANT && policy.spec.tenancy !== 'off';
    this.tenant = isTenant ? this : (parent?.tenant ?? null);
    const inherited = parent?.catalogue ?? policy.catalogue;
    this.catalogue = record ? inherited.extendedBy(ref, record.permissions) : inherited;
    this.#filter = policy.typeFilter(this.type);
  }

  get typeSpec(): TypeSpec | undefined {
    return this.policy.spec.types.get(this.type);
  }

  /** The top of its branch, or `global` for `global`. Writes to one realm take turns. */
  get realm(): Scope {
    return this.chain.at(-2) ?? this;
  }

  /** Whether it is that scope or lies below it. */
  isWithin(ref: string): boolean {
    return ref === GLOBAL || this.chain.some((scope) => scope.ref === ref);
  }

  supports(permission: KnownPermission): boolean {
    return this.#filter === undefined || permission.builtIn || this.#filter(permission.name);
  }

  /** This scope's catalogue, sorted by name. */
  get permissions(): readonly KnownPermission[] {
    const { all } = this.catalogue;
    return this.#filter === undefined ? all : all.filter((permission) => this.supports(permission));
  }

  roleById(id: string): DefinedRole | undefined {
    if (id[0] !== STORED_ROLE_MARK) return this.policy.roles.get(id);
    for (const scope of this.chain) {
      const role = scope.record?.roles.get(id);
      if (role) return role;
    }
    return undefined;
  }

  /** The role that a name or key means here: the policy's, or else the outermost. */
  role(nameOrKey: string): DefinedRole | undefined {
    // Keys come first, so that nobody can take one over by giving a role that name.
    if (this.policy.spec.roleKeys === 'hashed' && nameOrKey.length === 64) {
      const keyed = this.allRoles.find((role) => role.key === nameOrKey);
      if (keyed) return keyed;
    }
    return this.#roleNamed(nameOrKey);
  }

  /** The stored role that this scope itself owns under a name or key, hidden by an outer one or not. */
  ownRole(nameOrKey: string): DefinedRole | undefined {
    return (
      this.#ownRoleNamed(nameOrKey) ??
      [...(this.record?.roles.values() ?? [])].find(({ key }) => key === nameOrKey)
    );
  }

  /** Every role defined here or above, those whose name an outer one hides included. */
  get allRoles(): DefinedRole[] {
    return [
      ...this.policy.roles.values(),
      ...this.chain.flatMap((scope) => [...(scope.record?.roles.values() ?? [])]),
    ];
  }

  /** Every role that a name means here, highest level first. */
  get roles(): DefinedRole[] {
    return this.allRoles.filter((role) => this.#roleNamed(role.name)?.id === role.id).sort(byLevel);
  }

  #roleNamed(name: string): DefinedRole | undefined {
    return (
      (this.parent ? this.parent.#roleNamed(name) : this.policy.roles.get(name)) ?? this.#ownRoleNamed(name)
    );
  }

  #ownRoleNamed(name: string): DefinedRole | undefined {
    if (!this.record?.roles.size) return undefined;
    this.#rolesByName ??= new Map([...this.record.roles.values()].map((role) => [role.name, role]));
    return this.#rolesByName.get(name);
  }
}

export function byLevel(a: DefinedRole, b: DefinedRole): number {
  return b.level - a.level || compareText(a.name, b.name);
}
