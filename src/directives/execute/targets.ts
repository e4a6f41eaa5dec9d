import type { Placement } from '../../model/authorizer.js';
import { GLOBAL } from '../../model/refs.js';
import { listOf } from '../../model/short-lived.js';
import type { Locator } from './locator.js';
import { fillTemplate, readPath, toId, type PathRoots, type ScopeTemplate } from './scope-template.js';

/**
 * One ref that a guard is checked on. It is a class because one is made for each object of a list, and
 * V8 may start to allocate a literal's objects in the old generation, which is slow.
 */
export class Target {
  /** What `locate` returned. Undefined if the ref's type has no `locate` function. */
  placement: Placement | null | undefined;
  /** Set while `locate` is running. It never rejects. */
  locating: Promise<void> | undefined;
  /** The error, if `locate` failed. */
  failure: unknown;

  constructor(readonly on: string) {}
}

/**
 * The target of a template that gave no ref. The guard always denies, but the Authorizer is still asked,
 * so that an anonymous viewer is told to log in.
 */
export const MISSING_TARGET: Target = new Target('');
const ONLY_MISSING_TARGET: readonly Target[] = [MISSING_TARGET];

/** The value that a template's only path had last time, and the targets that it gave. */
interface LastFill {
  readonly template: ScopeTemplate;
  value: unknown;
  targets: readonly Target[];
}

/**
 * Turns templates into targets. An object's fields are resolved one after another, and usually share a
 * template, so the last result of each template is kept. It is reused when the path has the same value,
 * whatever the object is, so an object that has changed is not checked under its old ref.
 */
export class TargetFinder {
  readonly #tenant: string | null;
  readonly #locator: Locator;
  readonly #byRef = new Map<string, readonly Target[]>();
  readonly #lastFills = new Map<ScopeTemplate, LastFill>();
  #latestFill: LastFill | undefined;

  constructor(tenant: string | null, locator: Locator) {
    this.#tenant = tenant;
    this.#locator = locator;
  }

  /** Returns at least one target, and starts `locate` for those that need it. */
  find(template: ScopeTemplate, roots: PathRoots): readonly Target[] {
    const { paths } = template;
    if (paths.length === 0) {
      if (template.kind === 'ref') return this.#getOrCreate(template.text);
      const ref = this.#tenant ?? (template.kind === 'session' ? GLOBAL : undefined);
      return ref === undefined ? ONLY_MISSING_TARGET : this.#getOrCreate(ref);
    }
    if (paths.length > 1) {
      const values = paths.map((path) => readPath(path, roots));
      return this.#findMany(template, values);
    }
    const value = readPath(paths[0]!, roots);
    if (typeof value === 'object') return this.#findMany(template, [value]);

    const last = this.#latestFill?.template === template ? this.#latestFill : this.#getLastFill(template);
    if (value !== last.value) {
      const id = toId(value);
      last.targets =
        id === undefined
          ? ONLY_MISSING_TARGET
          : this.#findOne(template, template.literals[0]! + id + template.literals[1]!);
      last.value = value;
    }
    return last.targets;
  }

  #getLastFill(template: ScopeTemplate): LastFill {
    let last = this.#lastFills.get(template);
    if (!last) {
      last = { template, value: undefined, targets: ONLY_MISSING_TARGET };
      this.#lastFills.set(template, last);
    }
    return (this.#latestFill = last);
  }

  /** Keeps the target only if the host may locate it. Any other is cheaper to make again than to look up. */
  #findOne({ type }: ScopeTemplate, ref: string): readonly Target[] {
    return this.#locator.mayLocateType(type) ? this.#getOrCreate(ref) : listOf(new Target(ref));
  }

  #findMany(template: ScopeTemplate, values: readonly unknown[]): readonly Target[] {
    const refs = fillTemplate(template, values);
    return refs.length === 0 ? ONLY_MISSING_TARGET : refs.flatMap((ref) => this.#getOrCreate(ref));
  }

  #getOrCreate(ref: string): readonly Target[] {
    let targets = this.#byRef.get(ref);
    if (!targets) this.#byRef.set(ref, (targets = [this.#create(ref)]));
    return targets;
  }

  #create(on: string): Target {
    const target = new Target(on);
    if (!this.#locator.canLocate(on)) return target;
    target.locating = this.#locator.locate(on).then(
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
