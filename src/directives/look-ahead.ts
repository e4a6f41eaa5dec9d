import type { GraphQLResolveInfo } from 'graphql';
import type { Question } from '../model/judge.js';
import { questionOf, type Run } from './enforcer.js';
import { ignore, type MaybeAsync } from './maybe-async.js';
import type { TypePlan } from './plan.js';
import type { Row } from './rows.js';
import { NO_FACTS, selectedGuards, type Selected } from './selected.js';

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
  const questions: Question[] = [];
  let locating: Set<Promise<void>> | undefined;
  let plan: TypePlan | undefined;
  let selected: readonly Selected[] = [];
  const roots = { self: undefined as unknown, args: NO_FACTS.args, context };
  for (const row of rows) {
    if (row.plan !== plan) selected = selectedGuards(run, (plan = row.plan), info);
    roots.self = selfOf(row);
    for (const { guard, facts } of selected) {
      roots.args = facts.args;
      try {
        for (const target of run.targets.of(guard.scope, roots)) {
          if (target.locating) (locating ??= new Set()).add(target.locating);
          else if (target.failure === undefined) questions.push(questionOf(guard, target, roots.self, facts));
        }
      } catch {
        continue;
      }
    }
  }
  // Only one more pass: a getter that gives a new id each time would otherwise never let this end.
  if (locating && !isLocated) {
    return Promise.all(locating).then(() => lookAhead(run, rows, selfOf, context, info, true));
  }
  try {
    const loading = questions.length > 0 ? run.judge.prepare(questions) : undefined;
    return loading && Promise.resolve(loading).catch(ignore);
  } catch {
    return undefined;
  }
}
