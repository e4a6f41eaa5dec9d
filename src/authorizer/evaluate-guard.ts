import type { EffectiveAssignments } from '../engine/assignments.js';
import { EvaluatedDecision } from '../engine/decision.js';
import { hasRole } from '../engine/has-role.js';
import type { CheckRequest, GuardResult } from '../model/authorizer.js';
import { quote } from '../model/errors.js';
import type { TargetAssignments } from './target-reader.js';

const NO_SCOPE: GuardResult = {
  allowed: false,
  reason: 'NO_SCOPE',
  explanation: 'The guard names no scope that can be found.',
};

/**
 * Answers one guard. Every principal of the caller must pass it. Each decision that evaluated a condition is added
 * to `conditional`, since such an answer may not hold for another row.
 */
export function evaluateGuard(
  { perPrincipal }: TargetAssignments,
  request: CheckRequest,
  conditional: EvaluatedDecision[] | undefined,
): GuardResult {
  const { demand } = request;
  let result = NO_SCOPE;
  for (const assignments of perPrincipal) {
    if (demand.kind === 'role') {
      result = evaluateRoleGuard(assignments, demand.match, demand.names);
    } else {
      for (const name of demand.names) {
        const decision = new EvaluatedDecision(assignments, name, request, assignments.subject.now);
        if (conditional && EvaluatedDecision.getEvaluator(decision).evaluated !== undefined)
          conditional.push(decision);
        result = decision;
        // The first yes settles `any`, and the first no settles `all`.
        if (decision.allowed === (demand.match === 'any')) break;
      }
    }
    if (!result.allowed) break;
  }
  return result;
}

function evaluateRoleGuard(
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
