import { getOrAdd, assertDefined } from '../model/collections.js';
import { BUILT_IN_PERMISSIONS, CRUD_ACTIONS, foldName, permissionsMadeBy } from '../model/names.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { PermissionSpec, Policy } from '../policy/types.js';

/** The names of one permission, which are all that is needed to match a rule against it. */
export interface MatchablePermission {
  readonly name: string;
  /** Every name by which a rule can refer to it: its own name, its CRUD name and its aliases. */
  readonly names: readonly string[];
}

/** A single permission of a catalogue. A CRUD name or an alias expands to several of these. */
export interface KnownPermission extends MatchablePermission {
  readonly spec: PermissionSpec;
  readonly owner: string;
  readonly builtIn: boolean;
  readonly stored: boolean;
}

/** The permissions that the policy, or one stored scope, declares. */
interface Layer {
  readonly owner: string;
  readonly stored: boolean;
  /** The keys are names after `foldName`. */
  readonly specs: ReadonlyMap<string, PermissionSpec>;
}

interface Aliases {
  readonly permissionsByAlias: ReadonlyMap<string, readonly string[]>;
  readonly aliasesByPermission: ReadonlyMap<string, readonly string[]>;
}

/**
 * Returns `posts` for `posts:read`, and undefined for a name that does not end in a CRUD action. It looks
 * only at the spelling, so the CRUD name may not be declared.
 */
export function parseCrudName(name: string): string | undefined {
  const action = CRUD_ACTIONS.find((action) => name.endsWith(`:${action}`));
  return action && name.slice(0, -action.length - 1);
}

/**
 * The permissions that are declared for a scope: the policy's, and those that the scope and its ancestors
 * own. The scope's type may allow only some of them; see `Scope.supports`.
 */
export class Catalogue {
  /** The outermost layer comes first. */
  readonly #layers: readonly Layer[];
  readonly #aliases: Aliases;
  /** Caches `expand`. It keeps only names that exist, so checks of made-up names cannot fill the memory. */
  readonly #expansions = new Map<string, readonly KnownPermission[]>();
  #all: readonly KnownPermission[] | undefined;

  private constructor(layers: readonly Layer[], aliases: Aliases) {
    this.#layers = layers;
    this.#aliases = aliases;
  }

  static fromPolicy(policy: Policy): Catalogue {
    const builtIn = Object.entries(BUILT_IN_PERMISSIONS).map(([name, description]): PermissionSpec => ({
      name,
      crud: false,
      title: null,
      description,
    }));
    const specs = new Map(
      [...builtIn, ...policy.permissions.values()].map((spec) => [foldName(spec.name), spec]),
    );
    const aliasesByPermission = new Map<string, string[]>();
    for (const [alias, permissions] of policy.aliases) {
      for (const permission of permissions) getOrAdd(aliasesByPermission, permission, () => []).push(alias);
    }
    return new Catalogue([{ owner: GLOBAL, stored: false, specs }], {
      permissionsByAlias: policy.aliases,
      aliasesByPermission,
    });
  }

  /** Returns the catalogue of a scope that inherits this one and owns the permissions in `specs`. */
  extendedBy(owner: string, specs: ReadonlyMap<string, PermissionSpec>): Catalogue {
    return specs.size === 0
      ? this
      : new Catalogue([...this.#layers, { owner, stored: true, specs }], this.#aliases);
  }

  /**
   * Returns the permissions that a permission, CRUD name or alias stands for, or undefined for an unknown
   * name. If several scopes declare the name, the outermost declaration is used.
   */
  expand(name: string): readonly KnownPermission[] | undefined {
    let expansion = this.#expansions.get(name);
    if (expansion === undefined) {
      expansion = this.#lookUp(name);
      if (expansion !== undefined) this.#expansions.set(name, expansion);
    }
    return expansion;
  }

  /** Every permission, sorted by name. */
  get all(): readonly KnownPermission[] {
    if (this.#all === undefined) {
      const names = new Set(
        this.#layers.flatMap((layer) => [...layer.specs.values()].flatMap(permissionsMadeBy)),
      );
      this.#all = [...names]
        .sort(compareText)
        .flatMap((name) => assertDefined(this.expand(name)).filter((permission) => permission.name === name));
    }
    return this.#all;
  }

  /** Every name that a rule or a check can use, for suggestions. */
  get names(): string[] {
    return [...new Set(this.all.flatMap((permission) => permission.names))];
  }

  /** Returns the existing name that equals this one when letter case is ignored, if there is one. */
  findClash(name: string): string | undefined {
    const folded = foldName(name);
    const crudName = parseCrudName(folded);
    for (const { specs } of this.#layers) {
      const same = specs.get(folded);
      if (same) return same.name;
      const crud = crudName === undefined ? undefined : specs.get(crudName);
      if (crud?.crud) return crud.name + folded.slice(folded.lastIndexOf(':'));
    }
    return [...this.#aliases.permissionsByAlias.keys()].find((alias) => foldName(alias) === folded);
  }

  #lookUp(name: string): readonly KnownPermission[] | undefined {
    const aliased = this.#aliases.permissionsByAlias.get(name);
    if (aliased)
      return aliased.length > 0 ? aliased.flatMap((each) => assertDefined(this.expand(each))) : undefined;
    const crudName = parseCrudName(name);
    for (const layer of this.#layers) {
      const spec = findDeclaration(layer, name);
      if (spec) return permissionsMadeBy(spec).map((made) => this.#buildPermission(made, spec, layer));
      const crud = findDeclaration(layer, crudName);
      if (crud?.crud) return [this.#buildPermission(name, crud, layer)];
    }
    return undefined;
  }

  #buildPermission(name: string, spec: PermissionSpec, { owner, stored }: Layer): KnownPermission {
    const names = [name, ...(this.#aliases.aliasesByPermission.get(name) ?? [])];
    const crudName = parseCrudName(name);
    // Rules on an inner scope's CRUD name must keep matching after an outer declaration has hidden that name.
    if (crudName && this.#layers.some((layer) => findDeclaration(layer, crudName)?.crud))
      names.push(crudName);
    return { name, names, spec, owner, stored, builtIn: Object.hasOwn(BUILT_IN_PERMISSIONS, name) };
  }
}

function findDeclaration(layer: Layer, name: string | undefined): PermissionSpec | undefined {
  const spec = name === undefined ? undefined : layer.specs.get(foldName(name));
  return spec?.name === name ? spec : undefined;
}
