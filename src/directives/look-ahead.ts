import type { GraphQLResolveInfo } from 'graphql';
import type { Question } from '../model/judge.js';
import { questionOf, type Run } from './enforcer.js';
import type { Roots } from './fill-template.js';
import { ignore, type MaybeAsync } from './maybe-async.js';
import type { TypePlan } from './plan.js';
import type { Row } from './rows.js';
import { NO_FACTS, selectedGuards, type Selected } from './selected.js';
import { NOWHERE, type Target } from './targets.js';
import type { Scope } from './template.js';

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
  isLocated = false,
): MaybeAsync<void> {
  const { early } = run;
  const from = early?.size ?? 0;
  const questions: Question[] = [];
  let locating: Set<Promise<void>> | undefined;
  let plan: TypePlan | undefined;
  let selected: readonly Selected[] = [];
  const roots = { self: undefined as unknown, args: NO_FACTS.args, context };

  for (const row of rows) {
    if (row.plan !== plan) selected = selectedGuards(run, (plan = row.plan), info);
    roots.self = selfOf(row);
    early?.startRow(roots.self, selected);
    let scope: Scope | undefined;
    let targets = NONE;
    for (const { guard, facts, isPlain } of selected) {
      // Most of a row's guards share its @roleable ref.
      if (guard.scope !== scope || facts.args !== roots.args) {
        roots.args = facts.args;
        targets = targetsOf(run, (scope = guard.scope), roots);
      }
      let question: Question | undefined;
      for (const target of targets) {
        if (target.locating) (locating ??= new Set()).add(target.locating);
        else if (target.failure === undefined)
          questions.push((question = questionOf(guard, target, roots.self, facts)));
      }
      early?.add(isPlain && targets.length === 1 && targets[0] !== NOWHERE ? question : undefined);
    }
  }
  // Only one more pass: a getter that gives a new id each time would otherwise never let this end.
  if (locating && !isLocated) {
    return Promise.all(locating).then(() => lookAhead(run, rows, selfOf, context, info, true));
  }
  return questions.length > 0 ? load(run, questions, from, early?.size ?? 0) : undefined;
}

const NONE: readonly Target[] = [];

function targetsOf(run: Run, scope: Scope, roots: Roots): readonly Target[] {
  try {
    return run.targets.of(scope, roots);
  } catch {
    return NONE;
  }
}

function load(
  { judge, early }: Run,
  questions: readonly Question[],
  from: number,
  to: number,
): MaybeAsync<void> {
  try {
    const loading = judge.prepare(questions);
    if (!loading) return early?.fill(judge, from, to);
    return Promise.resolve(loading)
      .then(() => early?.fill(judge, from, to))
      .catch(ignore);
  } catch {
    return undefined;
  }
}
