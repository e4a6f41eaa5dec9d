import { DecisionMemo } from '../engine/decision-memo.js';
import type { EvaluatedDecision } from '../engine/decision.js';
import type { Scope } from '../engine/scope.js';
import type { BatchResult, Demand } from '../model/authorizer.js';
import { assertDefined } from '../model/collections.js';
import { evaluateGuard } from './evaluate-guard.js';
import type { CheckTarget, ReadTargets, TargetAssignments } from './target-reader.js';

/** The results for one target: one for each demand. */
export type TargetResults = readonly BatchResult[];

export interface CheckedBatch {
  readonly results: TargetResults[];
  /** The targets on which a condition decides. Their guards will call `ask`, which can start from these. */
  readonly undecided: TargetAssignments[];
}

/** Checks the same demands on each target. Targets on which the caller holds the same things are decided once. */
export function checkEachTarget(demands: readonly Demand[]): ReadTargets<CheckedBatch> {
  return (reader, targets) => {
    const { subjects, now } = reader;
    const memo = subjects.every((each) => each !== undefined)
      ? new DecisionMemo<TargetResults | undefined>(subjects, now)
      : undefined;
    const all: TargetResults[] = [];
    const undecided: TargetAssignments[] = [];
    // These two read the position from `all`, so that the loop makes no closure for each target.
    const currentTarget = (): CheckTarget => targets[all.length]!;
    const checkCurrent = (scope: Scope | null): TargetResults | undefined => {
      const assignments = reader.readAssignments(currentTarget(), scope);
      return assignments && demands.map((demand) => checkWithoutData(assignments, demand));
    };
    /** The last results that had no undecided one. The memo mostly returns the same array again. */
    let lastComplete: TargetResults | undefined;
    while (all.length < targets.length) {
      const scope = reader.scopeAt(all.length);
      if (scope === undefined) return undefined;
      const results = scope && memo ? memo.getOrAdd(scope, checkCurrent) : checkCurrent(scope);
      if (results === undefined) return undefined;
      if (results === lastComplete || !results.includes(undefined)) lastComplete = results;
      else undecided.push(assertDefined(reader.readAssignments(currentTarget(), scope)));
      all.push(results);
    }
    return { results: all, undecided };
  };
}

/** A batch has no rows to give to conditions, so a result that evaluated one is left undecided. */
function checkWithoutData(assignments: TargetAssignments, demand: Demand): BatchResult {
  const conditional: EvaluatedDecision[] = [];
  const { allowed, reason } = evaluateGuard(assignments, { demand, on: assignments.on }, conditional);
  return conditional.length > 0 ? undefined : allowed || reason;
}
