import type { GraphQLResolveInfo } from 'graphql';
import type { BatchResult, Authorizer, CheckRequest } from '../../model/authorizer.js';
import type { Batch } from './prefetched-results.js';
import { questionOf, type Run } from './enforcer.js';
import type { Roots } from './fill-template.js';
import { ignore, isThenable, type MaybeAsync } from './maybe-async.js';
import type { TypePlan } from '../build/collect-guards.js';
import type { Row } from './settled-result.js';
import { NO_FACTS, selectedGuards, type Selected } from './selected-guards.js';
import { NOWHERE, type Target } from './targets.js';
import type { Scope } from '../build/parse-template.js';

/**
 * Has the judge load, in one step, all that these objects' guards are about to ask.
 * Whatever fails here fails again, and is reported, when the guard that needs it is run.
 */
export function lookAhead(
  run: Run,
  rows: readonly Row[],
  selfOf: (row: Row) => unknown,
  context: unknown,
  info: GraphQLResolveInfo,
): MaybeAsync<void> {
  let plan: TypePlan | undefined;
  let selected: readonly Selected[] = [];
  const batch: Batch = {
    rows: rows.map(selfOf),
    selected: rows.map((row) =>
      row.plan === plan ? selected : (selected = selectedGuards(run, (plan = row.plan), info)),
    ),
    answers: [],
  };
  run.early?.add(batch);
  const { authorizer, early } = run;
  const scopes = early && authorizer.checkBatch ? soleScopes(run, batch, context) : undefined;
  if (scopes === undefined) return prepare(run, batch, context, false);
  const demands = selected.map(({ guard }) => guard.demand);
  return quietly(
    () => authorizer.checkBatch!(demands, scopes),
    (answers) => void (batch.answers = answers),
  );
}

/** Each row's scope, in the usual case: the same plain guards on every row, all on that row's one ref. */
function soleScopes(run: Run, { rows, selected }: Batch, context: unknown): Target[] | undefined {
  const [guards] = selected;
  const scope = guards?.[0]?.guard.scope;
  if (!scope || !guards.every(({ guard, isPlain }) => isPlain && guard.scope === scope)) return undefined;
  const roots = { self: undefined as unknown, args: NO_FACTS.args, context };
  const scopes: Target[] = [];
  for (const row of rows) {
    roots.self = row;
    const targets = selected[scopes.length] === guards ? targetsOf(run, scope, roots) : NONE;
    const target = targets[0];
    if (target === undefined || targets.length > 1 || target === NOWHERE) return undefined;
    if (target.locating || target.placement !== undefined || target.failure !== undefined) return undefined;
    scopes.push(target);
  }
  return scopes;
}

function prepare(run: Run, batch: Batch, context: unknown, isLocated: boolean): MaybeAsync<void> {
  const { authorizer, early } = run;
  const questions: CheckRequest[] = [];
  let locating: Set<Promise<void>> | undefined;
  const roots = { self: undefined as unknown, args: NO_FACTS.args, context };

  const plain = batch.selected.map((selected, at) => {
    roots.self = batch.rows[at];
    let scope: Scope | undefined;
    let targets = NONE;
    return selected.map(({ guard, facts, isPlain }) => {
      // Most of a row's guards share its @roleable ref.
      if (guard.scope !== scope || facts.args !== roots.args) {
        roots.args = facts.args;
        targets = targetsOf(run, (scope = guard.scope), roots);
      }
      let question: CheckRequest | undefined;
      for (const target of targets) {
        if (target.locating) (locating ??= new Set()).add(target.locating);
        else if (target.failure === undefined)
          questions.push((question = questionOf(guard, target, roots.self, facts)));
      }
      return isPlain && targets.length === 1 && targets[0] !== NOWHERE ? question : undefined;
    });
  });
  // Only one more pass: a getter that gives a new id each time would otherwise never let this end.
  if (locating && !isLocated) return Promise.all(locating).then(() => prepare(run, batch, context, true));
  if (questions.length === 0) return undefined;
  return quietly(
    () => authorizer.prepare(questions),
    () => {
      if (early)
        batch.answers = plain.map((row) => row.map((question) => question && answerOf(authorizer, question)));
    },
  );
}

function answerOf(authorizer: Authorizer, question: CheckRequest): BatchResult {
  const guardResult = authorizer.ask(question);
  if (!isThenable(guardResult)) return guardResult.allowed === true || guardResult.reason;
  guardResult.then(ignore, ignore);
  return undefined;
}

const NONE: readonly Target[] = [];

function targetsOf(run: Run, scope: Scope, roots: Roots): readonly Target[] {
  try {
    return run.targets.of(scope, roots);
  } catch {
    return NONE;
  }
}

function quietly<Loaded>(
  load: () => Loaded | PromiseLike<Loaded>,
  keep: (loaded: Loaded) => void,
): MaybeAsync<void> {
  try {
    const loading = load();
    return isThenable(loading) ? Promise.resolve(loading).then(keep).catch(ignore) : keep(loading);
  } catch {
    return undefined;
  }
}
