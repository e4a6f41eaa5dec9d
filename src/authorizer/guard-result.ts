import { EvaluatedDecision } from '../engine/decision.js';
import { hasRole } from '../engine/has-role.js';
import type { EffectiveAssignments } from '../engine/assignments.js';
import { quote } from '../model/errors.js';
import type { CheckRequest, GuardResult } from '../model/authorizer.js';
import type { Known } from './scope-assignments.js';

const NO_SCOPE: GuardResult = {
  allowed: false,
  reason: 'NO_SCOPE',
  explanation: 'The guard names no scope that can be found.',
};

/** A guard's answer for all of a caller's principals. `met` collects the decisions that rested on a condition. */
export function verdictOf(
  { perPrincipal }: Known,
  request: CheckRequest,
  met: EvaluatedDecision[] | undefined,
): GuardResult {
  const { demand } = request;
  let guardResult = NO_SCOPE;
  // The key comes first, as in `Workspace.refusing`.
  for (let at = perPrincipal.length - 1; at >= 0; at--) {
    const assignments = perPrincipal[at] as EffectiveAssignments;
    if (demand.kind === 'role') {
      guardResult = roleVerdict(assignments, demand.match, demand.names);
    } else {
      for (const name of demand.names) {
        const decision = new EvaluatedDecision(assignments, name, request, assignments.subject.now);
        if (met && EvaluatedDecision.getEvaluator(decision).evaluated !== undefined) met.push(decision);
        guardResult = decision;
        if (decision.allowed === (demand.match === 'any')) break;
      }
    }
    if (!guardResult.allowed) break;
  }
  return guardResult;
}

function roleVerdict(
  assignments: EffectiveAssignments,
  match: 'all' | 'any' | 'atLeast',
  names: readonly string[],
): GuardResult {
  const allowed = hasRole(assignments, match, names);
  return {
    allowed,
    reason: allowed ? 'ROLE_ALLOW' : assignments.suspension ? 'SUSPENDED' : 'NO_RULE',
    get explanation() {
      const { subject, scope, suspension } = assignments;
      if (suspension) return `${subject.principal.ref} is suspended on ${suspension.on.ref}.`;
      const roles = `${match === 'atLeast' ? 'at least ' : ''}${names.map(quote).join(match === 'any' ? ' or ' : ' and ')}`;
      return `${subject.principal.ref} is ${allowed ? '' : 'not '}${roles} on ${scope.ref}.`;
    },
  };
}
