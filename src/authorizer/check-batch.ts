import type { EvaluatedDecision } from '../engine/decision.js';
import type { Scope } from '../engine/scope.js';
import { DecisionMemo } from '../engine/decision-memo.js';
import { assertDefined } from '../model/collections.js';
import type { BatchResult, Demand } from '../model/authorizer.js';
import type { Known, Place, Reading } from './scope-assignments.js';
import { verdictOf } from './guard-result.js';

export type Answers = readonly BatchResult[];

export interface Swept {
  /** For each place, one for each demand. */
  readonly answers: Answers[];
  /** The places at which a condition leaves an answer open, ready for the question that will follow. */
  readonly open: Known[];
}

/** Answers the same demands at each place. Places that are held in one way are decided once. */
export function sweeping(demands: readonly Demand[]): Reading<Swept> {
  return (survey, places) => {
    const { subjects, now } = survey;
    const memo = subjects.every((each) => each !== undefined)
      ? new DecisionMemo<Answers | undefined>(subjects, now)
      : undefined;
    const all: Answers[] = [];
    const open: Known[] = [];
    const place = (): Place => places[all.length]!;
    const decide = (scope: Scope | null): Answers | undefined => {
      const known = survey.known(place(), scope);
      return known && demands.map((demand) => answerOf(known, demand));
    };
    let settled: Answers | undefined;
    while (all.length < places.length) {
      const scope = survey.scopeAt(all.length);
      if (scope === undefined) return undefined;
      const answers = scope && memo ? memo.getOrAdd(scope, decide) : decide(scope);
      if (answers === undefined) return undefined;
      if (answers === settled || !answers.includes(undefined)) settled = answers;
      else open.push(assertDefined(survey.known(place(), scope)));
      all.push(answers);
    }
    return { answers: all, open };
  };
}

function answerOf(known: Known, demand: Demand): BatchResult {
  const met: EvaluatedDecision[] = [];
  const { allowed, reason } = verdictOf(known, { demand, on: known.on }, met);
  return met.length > 0 ? undefined : allowed || reason;
}
