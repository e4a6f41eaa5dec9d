import { idOf, typeOf } from '../model/refs.js';
import type { Rule } from '../model/results.js';
import type { ConditionVariable } from '../policy/types.js';
import type { DefinedRole } from './defined-role.js';
import type { EffectiveAssignments } from './assignments.js';

export type ConditionResult = boolean | { readonly error: string };

/** Settles the `when` of rules and grants. `role` is the held role; null for a grant. */
export interface ConditionResolver {
  resolve(rule: Rule & { when: string }, allows: boolean, role: DefinedRole | null): ConditionResult;
}

/** Every condition goes against the subject: what is still allowed is held for certain. */
export const WORST_CASE: ConditionResolver = { resolve: (_rule, allows) => !allows };

/** Every condition goes the subject's way: what is still refused can never be had. */
export const BEST_CASE: ConditionResolver = { resolve: (_rule, allows) => allows };

/** A condition that cannot be evaluated makes a forbid or deny match, and an allow not. */
export function ruleApplies(
  rule: Rule,
  allows: boolean,
  role: DefinedRole | null,
  conditions: ConditionResolver,
): boolean {
  if (rule.when === null) return true;
  const result = conditions.resolve(rule as Rule & { when: string }, allows, role);
  return typeof result === 'boolean' ? result : !allows;
}

/** What the caller adds to the stored attributes. */
export interface ConditionInputs {
  readonly claims?: object | null | undefined;
  readonly resource?: object | null | undefined;
  readonly context?: object | null | undefined;
}

export interface EvaluatedCondition {
  readonly rule: Rule & { when: string };
  readonly allows: boolean;
  readonly role: DefinedRole | null;
  readonly result: ConditionResult;
}

/** Evaluates conditions for one question, and keeps each outcome for the explanation. */
export class ConditionEvaluator implements ConditionResolver {
  /** Undefined until a condition is met: the answer then depends on the standing alone. */
  evaluated: EvaluatedCondition[] | undefined;

  constructor(
    readonly assignments: EffectiveAssignments,
    private readonly given: ConditionInputs,
    private readonly now: number,
  ) {}

  resolve(rule: Rule & { when: string }, allows: boolean, role: DefinedRole | null): ConditionResult {
    const known = this.evaluated?.find((each) => each.rule === rule && each.role === role);
    if (known) return known.result;
    const { subject, scope } = this.assignments;
    const { ref, claims } = subject.principal;
    const result = scope.policy.condition(rule.when).evaluate({
      subject: [
        subject.self.attributes,
        claims,
        this.given.claims,
        { id: idOf(ref), type: typeOf(ref), ref },
      ],
      resource: [scope.attributes, this.given.resource],
      role: [role?.attributes],
      context: [this.given.context],
      now: new Date(this.now),
    });
    (this.evaluated ??= []).push({ rule, allows, role, result });
    return result;
  }

  /** Whether a condition that was met names this variable. If none does, the answer holds for any value of it. */
  hasRead(variable: ConditionVariable): boolean {
    const { policy } = this.assignments.scope;
    return (
      this.evaluated?.some(({ rule }) => policy.condition(rule.when).reads[variable].length > 0) ?? false
    );
  }
}
