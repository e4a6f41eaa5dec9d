import type { Placement } from '../../model/authorizer.js';
import { GLOBAL } from '../../model/refs.js';
import { listOf } from '../../model/short-lived.js';
import { fillTemplate, readPath, textOf, type Roots } from './fill-template.js';
import type { Locator } from './locator.js';
import type { Scope } from '../build/parse-template.js';

/** One scope that a guard is asked about. */
export class Target {
  placement: Placement | null | undefined;
  /** Set until the host has said where it sits. It never rejects. */
  locating: Promise<void> | undefined;
  /** Why the host could not say. */
  failure: unknown;

  constructor(readonly on: string) {}
}

/** Stands for a template that gave nothing. The judge is still asked, to tell an anonymous viewer so. */
export const NOWHERE: Target = new Target('');
const NO_TARGETS: readonly Target[] = [NOWHERE];

interface Last {
  readonly scope: Scope;
  value: unknown;
  targets: readonly Target[];
}

/**
 * Turns scopes into targets for one execution. A row's fields are resolved one after another, so each
 * scope remembers its last answer. That goes by the path's value, not by the row, so a row that
 * changes is never judged under its old ref.
 */
export class Targets {
  readonly #tenant: string | null;
  readonly #locator: Locator;
  readonly #byRef = new Map<string, readonly Target[]>();
  readonly #byScope = new Map<Scope, Last>();
  #last: Last | undefined;

  constructor(tenant: string | null, locator: Locator) {
    this.#tenant = tenant;
    this.#locator = locator;
  }

  /** Never empty. Starts locating whatever needs it. */
  of(scope: Scope, roots: Roots): readonly Target[] {
    const { paths } = scope;
    if (paths.length === 0) {
      if (scope.kind === 'template') return this.#at(scope.text);
      const ref = this.#tenant ?? (scope.kind === 'session' ? GLOBAL : undefined);
      return ref === undefined ? NO_TARGETS : this.#at(ref);
    }
    if (paths.length > 1) {
      const values = paths.map((path) => readPath(path, roots));
      return this.#all(scope, values);
    }
    const value = readPath(paths[0]!, roots);
    if (typeof value === 'object') return this.#all(scope, [value]);

    const last = this.#last?.scope === scope ? this.#last : this.#lastOf(scope);
    if (value !== last.value) {
      const text = textOf(value);
      last.targets =
        text === undefined ? NO_TARGETS : this.#one(scope, scope.literals[0]! + text + scope.literals[1]!);
      last.value = value;
    }
    return last.targets;
  }

  #lastOf(scope: Scope): Last {
    let last = this.#byScope.get(scope);
    if (!last) this.#byScope.set(scope, (last = { scope, value: undefined, targets: NO_TARGETS }));
    return (this.#last = last);
  }

  /** Only a target that the host may locate is worth keeping: any other is cheaper to make again. */
  #one({ type }: Scope, ref: string): readonly Target[] {
    return this.#locator.mayCover(type) ? this.#at(ref) : listOf(new Target(ref));
  }

  #all(scope: Scope, values: readonly unknown[]): readonly Target[] {
    const refs = fillTemplate(scope, values);
    return refs.length === 0 ? NO_TARGETS : refs.flatMap((ref) => this.#at(ref));
  }

  #at(ref: string): readonly Target[] {
    let targets = this.#byRef.get(ref);
    if (!targets) this.#byRef.set(ref, (targets = [this.#make(ref)]));
    return targets;
  }

  #make(on: string): Target {
    const target = new Target(on);
    if (!this.#locator.covers(on)) return target;
    target.locating = this.#locator.place(on).then(
      (placement) => {
        target.placement = placement;
        target.locating = undefined;
      },
      (error: unknown) => {
        target.failure = error;
        target.locating = undefined;
      },
    );
    return target;
  }
}
