import { responsePathAsArray, type GraphQLResolveInfo } from 'graphql';
import { NOT_KNOWN } from './prefetched-results.js';
import type { Enforcer, Outcome, Run } from './enforcer.js';
import { lookAhead } from './look-ahead.js';
import { andThen, type MaybeAsync } from './maybe-async.js';
import type { TypePlan } from '../build/collect-guards.js';
import { Refusal, errorOf } from './denial.js';
import { Rows, Stream, type Classify, type Row } from './settled-result.js';
import { NO_FACTS, selectedGuards } from './selected-guards.js';
import type { Subgraph } from '../federation/representation-sanitizer.js';

/** What a field's type says about its results. */
export interface Shape {
  /** How many lists deep the objects are. */
  readonly depth: number;
  readonly isNullable: boolean;
  /** `_entities` answers by position, so OMIT leaves a null there. */
  readonly keepsPlaces: boolean;
  /** The types that it can return and that have a guard of some kind. */
  readonly plans: readonly TypePlan[];
  readonly hasTypeGuards: boolean;
  readonly classify: Classify;
}

export interface Judged {
  readonly rows: Rows;
  readonly depth: number;
  readonly context: unknown;
  failure: Refusal | undefined;
}

type Path = readonly (string | number)[];

const OMITTED = Symbol('omitted');

/**
 * Stands between a resolver and the executor. It runs the guards of the returned objects' types, and
 * loads in one step what their fields' guards will need, so that those answer without a promise.
 */
export class Screen {
  readonly shape: Shape;
  readonly #enforcer: Enforcer;
  readonly #subgraph: Subgraph | undefined;

  constructor(shape: Shape, enforcer: Enforcer, subgraph: Subgraph | undefined) {
    this.shape = shape;
    this.#enforcer = enforcer;
    this.#subgraph = subgraph;
  }

  pass(value: unknown, context: unknown, info: GraphQLResolveInfo): unknown {
    if (value == null || !(this.shape.hasTypeGuards || this.#selectsGuards(context, info))) return value;
    return andThen(this.authorizer(value, context, info), (rows) => this.result(rows, info));
  }

  #selectsGuards(context: unknown, info: GraphQLResolveInfo): boolean {
    const run = this.#enforcer.runOf(context, info);
    return (
      !(run instanceof Error) && this.shape.plans.some((plan) => selectedGuards(run, plan, info).length > 0)
    );
  }

  /** Puts a refusal in the place of each denied object. A failure refuses the whole, count included. */
  authorizer(
    value: unknown,
    context: unknown,
    info: GraphQLResolveInfo,
    depth = this.shape.depth,
  ): MaybeAsync<Judged> {
    const rows = new Rows(value, this.shape.classify, context, info);
    return andThen(rows.gather(depth), () => {
      const judged: Judged = { rows, depth, context, failure: undefined };
      if (rows.guarded.length === 0) return judged;
      const run = this.#runAfterResolver(context, info);
      const prepared =
        run instanceof Error
          ? undefined
          : lookAhead(run, rows.guarded, (row) => this.#selfOf(run, row), context, info);
      return andThen(prepared, () => this.#decide(run, judged, info));
    });
  }

  #runAfterResolver(context: unknown, info: GraphQLResolveInfo): Run | Error {
    const run = this.#enforcer.runOf(context, info);
    if (run instanceof Error || info.path.prev) return run;
    run.execution.resolverIsOver();
    return this.#enforcer.runOf(context, info);
  }

  #selfOf(run: Run | Error, { value, plan }: Row): unknown {
    return this.#subgraph ? this.#subgraph.trusted(value, plan, run) : value;
  }

  #decide(run: Run | Error, judged: Judged, info: GraphQLResolveInfo): MaybeAsync<Judged> {
    if (!this.shape.hasTypeGuards) return judged;
    const { rows, context } = judged;
    const record = (row: Row, outcome: Outcome): void => {
      if (outcome === undefined) return;
      if (outcome.kind === 'fail') judged.failure ??= outcome;
      row.list[row.index] = outcome;
      rows.refused++;
    };
    const waiting: Promise<void>[] = [];
    for (const row of rows.guarded) {
      if (row.plan.guards.length === 0) continue;
      const self = this.#selfOf(run, row);
      const known = this.#enforcer.recall(run, row.plan.guards, self, info);
      const site = { self, args: NO_FACTS.args, context, facts: NO_FACTS, info };
      const outcome = known === NOT_KNOWN ? this.#enforcer.check(run, row.plan.guards, site) : known;
      if (outcome instanceof Promise) waiting.push(outcome.then((settled) => record(row, settled)));
      else record(row, outcome);
    }
    return waiting.length > 0 ? Promise.all(waiting).then(() => judged) : judged;
  }

  /** What the field resolves to. */
  result(judged: Judged, info: GraphQLResolveInfo): unknown {
    const { rows, failure } = judged;
    if (failure) throw errorOf(failure, info);
    let [value] = rows.top;
    if (value instanceof Refusal) {
      // A field that cannot be null has no way to omit its object.
      value = value.kind === 'omit' && this.shape.isNullable ? null : errorOf(value, info);
    } else if (rows.refused > 0 || rows.hasStreams) {
      value = this.#build(value, judged.depth, responsePathAsArray(info.path), judged.context, info);
    }
    if (value instanceof Error) throw value;
    return value;
  }

  /** Errors are made last, since their paths count only the items that are left. */
  #build(value: unknown, depth: number, path: Path, context: unknown, info: GraphQLResolveInfo): unknown {
    if (value instanceof Stream) return this.#stream(value, depth, path, context, info);
    if (depth === 0 || !Array.isArray(value)) return value;
    const kept: unknown[] = [];
    for (const item of value) {
      const built = this.#item(item, depth - 1, path, kept.length, context, info);
      if (built !== OMITTED) kept.push(built);
    }
    return kept;
  }

  #item(
    item: unknown,
    depth: number,
    path: Path,
    index: number,
    context: unknown,
    info: GraphQLResolveInfo,
  ): unknown {
    if (!(item instanceof Refusal)) {
      return depth === 0 ? item : this.#build(item, depth, [...path, index], context, info);
    }
    if (item.kind !== 'omit') return errorOf(item, info, [...path, index]);
    return this.shape.keepsPlaces ? null : OMITTED;
  }

  async *#stream(
    { source }: Stream,
    depth: number,
    path: Path,
    context: unknown,
    info: GraphQLResolveInfo,
  ): AsyncGenerator<unknown> {
    let index = 0;
    for await (const item of source) {
      const { rows, failure } = await this.authorizer(item, context, info, depth - 1);
      if (failure) throw errorOf(failure, info, [...path, index]);
      const built = this.#item(rows.top[0], depth - 1, path, index, context, info);
      if (built === OMITTED) continue;
      index++;
      yield built;
    }
  }
}
