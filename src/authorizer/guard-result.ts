import { EvaluatedDecision } from '../engine/decision.js';
import { hasRole } from '../engine/has-role.js';
import type { Standing } from '../engine/assignments.js';
import { quote } from '../model/errors.js';
import type { Question, Verdict } from '../model/authorizer.js';
import type { Known } from './scope-assignments.js';

const NO_SCOPE: Verdict = {
  allowed: false,
  reason: 'NO_SCOPE',
  explanation: 'The guard names no scope that can be found.',
};

/** A guard's answer for all of a caller's principals. `met` collects the decisions that rested on a condition. */
export function verdictOf(
  { standings }: Known,
  question: Question,
  met: EvaluatedDecision[] | undefined,
): Verdict {
  const { demand } = question;
  let verdict = NO_SCOPE;
  // The key comes first, as in `Workspace.refusing`.
  for (let at = standings.length - 1; at >= 0; at--) {
    const standing = standings[at] as Standing;
    if (demand.kind === 'role') {
      verdict = roleVerdict(standing, demand.match, demand.names);
    } else {
      for (const name of demand.names) {
        const decision = new EvaluatedDecision(standing, name, question, standing.subject.now);
        if (met && EvaluatedDecision.evaluationOf(decision).evaluated !== undefined) met.push(decision);
        verdict = decision;
        if (decision.allowed === (demand.match === 'any')) break;
      }
    }
    if (!verdict.allowed) break;
  }
  return verdict;
}

function roleVerdict(
  standing: Standing,
  match: 'all' | 'any' | 'atLeast',
  names: readonly string[],
): Verdict {
  const allowed = hasRole(standing, match, names);
  return {
    allowed,
    reason: allowed ? 'ROLE_ALLOW' : standing.suspension ? 'SUSPENDED' : 'NO_RULE',
    get explanation() {
      const { subject, scope, suspension } = standing;
      if (suspension) return `${subject.principal.ref} is suspended on ${suspension.on.ref}.`;
      const roles = `${match === 'atLeast' ? 'at least ' : ''}${names.map(quote).join(match === 'any' ? ' or ' : ' and ')}`;
      return `${subject.principal.ref} is ${allowed ? '' : 'not '}${roles} on ${scope.ref}.`;
    },
  };
}
