import { idOf, typeOf } from '../model/refs.js';
import type { Rule } from '../model/results.js';
import type { ConditionVariable } from '../policy/types.js';
import type { DefinedRole } from './defined-role.js';
import type { EffectiveAssignments } from './assignments.js';

/** A condition's value, or the reason why it could not be evaluated. */
export type ConditionResult = boolean | { readonly error: string };

/** Gives the value of the `when` of a rule or grant. `role` is the held role, or null for a grant. */
export interface ConditionResolver {
  resolve(rule: Rule & { when: string }, allows: boolean, role: DefinedRole | null): ConditionResult;
}

/**
 * Assumes that no conditional allow applies, and that every conditional forbid or deny does. A permission
 * that is still allowed is allowed whatever the conditions' values are.
 */
export const WORST_CASE: ConditionResolver = { resolve: (_rule, allows) => !allows };

/**
 * Assumes that every conditional allow applies, and that no conditional forbid or deny does. A permission
 * that is still refused is refused whatever the conditions' values are.
 */
export const BEST_CASE: ConditionResolver = { resolve: (_rule, allows) => allows };

/**
 * Returns whether a rule's condition lets it apply. If the condition cannot be evaluated, a forbid or deny
 * applies and an allow does not, so that an error never gives access.
 */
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

/** Values that the caller passes for conditions, in addition to the stored attributes. */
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

/** Evaluates the conditions of one check, and keeps each result for the explanation. */
export class ConditionEvaluator implements ConditionResolver {
  /** The conditions evaluated so far. While it is undefined, the result depends only on the assignments. */
  evaluated: EvaluatedCondition[] | undefined;

  constructor(
    readonly assignments: EffectiveAssignments,
    private readonly inputs: ConditionInputs,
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
        this.inputs.claims,
        { id: idOf(ref), type: typeOf(ref), ref },
      ],
      resource: [scope.attributes, this.inputs.resource],
      role: [role?.attributes],
      context: [this.inputs.context],
      now: new Date(this.now),
    });
    (this.evaluated ??= []).push({ rule, allows, role, result });
    return result;
  }

  /**
   * Returns whether any condition evaluated so far refers to this variable. If none does, the check has the
   * same result for every value of the variable.
   */
  hasRead(variable: ConditionVariable): boolean {
    const { policy } = this.assignments.scope;
    return (
      this.evaluated?.some(({ rule }) => policy.condition(rule.when).reads[variable].length > 0) ?? false
    );
  }
}
