import type { Placement } from '../model/judge.js';
import { GLOBAL } from '../model/refs.js';
import { fillTemplate, readPath, textOf, type Roots } from './fill-template.js';
import type { Locator } from './locator.js';
import type { Scope } from './template.js';

/** One scope that a guard is asked about. */
export interface Target {
  readonly on: string;
  placement: Placement | null | undefined;
  /** Set until the host has said where it sits. It never rejects. */
  locating: Promise<void> | undefined;
  /** Why the host could not say. */
  failure: unknown;
}

/** Stands for a template that gave nothing. The judge is still asked, to tell an anonymous viewer so. */
export const NOWHERE: Target = { on: '', placement: undefined, locating: undefined, failure: undefined };
const NO_TARGETS: readonly Target[] = [NOWHERE];

/**
 * Turns scopes into targets for one execution. They are remembered by the value that the path gave,
 * not by the row, so a row that changes is never judged under its old ref.
 */
export class Targets {
  readonly #tenant: string | null;
  readonly #locator: Locator;
  readonly #byValue = new Map<Scope, Map<unknown, readonly Target[]>>();
  readonly #byRef = new Map<string, readonly Target[]>();
  // A row's fields are resolved one after another, so most look-ups repeat the last.
  #lastScope: Scope | undefined;
  #lastValue: unknown;
  #last = NO_TARGETS;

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
    if (value === this.#lastValue && scope === this.#lastScope) return this.#last;
    if (typeof value === 'object') return this.#all(scope, [value]);

    let known = this.#byValue.get(scope);
    if (!known) this.#byValue.set(scope, (known = new Map()));
    let targets = known.get(value);
    if (!targets) {
      const text = textOf(value);
      targets =
        text === undefined ? NO_TARGETS : [this.#make(scope.literals[0]! + text + scope.literals[1]!)];
      known.set(value, targets);
    }
    this.#lastScope = scope;
    this.#lastValue = value;
    return (this.#last = targets);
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
    const target: Target = { on, placement: undefined, locating: undefined, failure: undefined };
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
