import { getOrAdd, assertDefined } from '../model/collections.js';
import { BUILT_IN_PERMISSIONS, CRUD_ACTIONS, foldName, permissionsMadeBy } from '../model/names.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { PermissionSpec, Policy } from '../policy/types.js';

/** What a rule is matched against. */
export interface MatchablePermission {
  readonly name: string;
  /** Every name that stands for it in a rule: its own, its CRUD name, and its aliases. */
  readonly names: readonly string[];
}

/** One permission. A CRUD name or an alias stands for several. */
export interface KnownPermission extends MatchablePermission {
  readonly spec: PermissionSpec;
  readonly owner: string;
  readonly builtIn: boolean;
  readonly stored: boolean;
}

interface Layer {
  readonly owner: string;
  readonly stored: boolean;
  /** By folded name. */
  readonly specs: ReadonlyMap<string, PermissionSpec>;
}

interface Aliases {
  readonly permissionsOf: ReadonlyMap<string, readonly string[]>;
  readonly standingFor: ReadonlyMap<string, readonly string[]>;
}

/** The CRUD name that would make this permission, by its spelling alone. */
export function parseCrudName(name: string): string | undefined {
  const action = CRUD_ACTIONS.find((action) => name.endsWith(`:${action}`));
  return action && name.slice(0, -action.length - 1);
}

/** The permissions of the policy and of the scopes on a path, before any type narrows them. */
export class Catalogue {
  /** Outermost first. */
  readonly #layers: readonly Layer[];
  readonly #aliases: Aliases;
  /** Only names that exist are kept, so made-up names cannot fill it. */
  readonly #meanings = new Map<string, readonly KnownPermission[]>();
  #all: readonly KnownPermission[] | undefined;

  private constructor(layers: readonly Layer[], aliases: Aliases) {
    this.#layers = layers;
    this.#aliases = aliases;
  }

  static ofPolicy(policy: Policy): Catalogue {
    const builtIn = Object.entries(BUILT_IN_PERMISSIONS).map(([name, description]): PermissionSpec => ({
      name,
      crud: false,
      title: null,
      description,
    }));
    const specs = new Map(
      [...builtIn, ...policy.permissions.values()].map((spec) => [foldName(spec.name), spec]),
    );
    const standingFor = new Map<string, string[]>();
    for (const [alias, permissions] of policy.aliases) {
      for (const permission of permissions) getOrAdd(standingFor, permission, () => []).push(alias);
    }
    return new Catalogue([{ owner: GLOBAL, stored: false, specs }], {
      permissionsOf: policy.aliases,
      standingFor,
    });
  }

  extendedBy(owner: string, specs: ReadonlyMap<string, PermissionSpec>): Catalogue {
    return specs.size === 0
      ? this
      : new Catalogue([...this.#layers, { owner, stored: true, specs }], this.#aliases);
  }

  /** The permissions that a permission, CRUD name or alias stands for. The outermost declaration counts. */
  expand(name: string): readonly KnownPermission[] | undefined {
    let meaning = this.#meanings.get(name);
    if (meaning === undefined) {
      meaning = this.#lookUp(name);
      if (meaning !== undefined) this.#meanings.set(name, meaning);
    }
    return meaning;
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

  /** The name in use that differs from this one in letter case at most. */
  findClash(name: string): string | undefined {
    const folded = foldName(name);
    const crudName = parseCrudName(folded);
    for (const { specs } of this.#layers) {
      const same = specs.get(folded);
      if (same) return same.name;
      const crud = crudName === undefined ? undefined : specs.get(crudName);
      if (crud?.crud) return crud.name + folded.slice(folded.lastIndexOf(':'));
    }
    return [...this.#aliases.permissionsOf.keys()].find((alias) => foldName(alias) === folded);
  }

  #lookUp(name: string): readonly KnownPermission[] | undefined {
    const aliased = this.#aliases.permissionsOf.get(name);
    if (aliased)
      return aliased.length > 0 ? aliased.flatMap((each) => assertDefined(this.expand(each))) : undefined;
    const crudName = parseCrudName(name);
    for (const layer of this.#layers) {
      const spec = declaredIn(layer, name);
      if (spec) return permissionsMadeBy(spec).map((made) => this.#known(made, spec, layer));
      const crud = declaredIn(layer, crudName);
      if (crud?.crud) return [this.#known(name, crud, layer)];
    }
    return undefined;
  }

  #known(name: string, spec: PermissionSpec, { owner, stored }: Layer): KnownPermission {
    const names = [name, ...(this.#aliases.standingFor.get(name) ?? [])];
    const crudName = parseCrudName(name);
    // An inner CRUD name keeps matching when an outer declaration has come to hide it.
    if (crudName && this.#layers.some((layer) => declaredIn(layer, crudName)?.crud)) names.push(crudName);
    return { name, names, spec, owner, stored, builtIn: Object.hasOwn(BUILT_IN_PERMISSIONS, name) };
  }
}

function declaredIn(layer: Layer, name: string | undefined): PermissionSpec | undefined {
  const spec = name === undefined ? undefined : layer.specs.get(foldName(name));
  return spec?.name === name ? spec : undefined;
}
