import { idOf, typeOf } from '../model/refs.js';
import type { Rule } from '../model/results.js';
import type { ConditionVariable } from '../policy/types.js';
import type { DefinedRole } from './defined-role.js';
import type { Standing } from './assignments.js';

export type Outcome = boolean | { readonly error: string };

/** Settles the `when` of rules and grants. `role` is the held role; null for a grant. */
export interface Conditions {
  outcomeOf(rule: Rule & { when: string }, allows: boolean, role: DefinedRole | null): Outcome;
}

/** Every condition goes against the subject: what is still allowed is held for certain. */
export const AT_WORST: Conditions = { outcomeOf: (_rule, allows) => !allows };

/** Every condition goes the subject's way: what is still refused can never be had. */
export const AT_BEST: Conditions = { outcomeOf: (_rule, allows) => allows };

/** A condition that cannot be evaluated makes a forbid or deny match, and an allow not. */
export function applies(
  rule: Rule,
  allows: boolean,
  role: DefinedRole | null,
  conditions: Conditions,
): boolean {
  if (rule.when === null) return true;
  const outcome = conditions.outcomeOf(rule as Rule & { when: string }, allows, role);
  return typeof outcome === 'boolean' ? outcome : !allows;
}

/** What the caller adds to the stored attributes. */
export interface Given {
  readonly claims?: object | null | undefined;
  readonly resource?: object | null | undefined;
  readonly context?: object | null | undefined;
}

export interface Evaluated {
  readonly rule: Rule & { when: string };
  readonly allows: boolean;
  readonly role: DefinedRole | null;
  readonly outcome: Outcome;
}

/** Evaluates conditions for one question, and keeps each outcome for the explanation. */
export class Evaluation implements Conditions {
  /** Undefined until a condition is met: the answer then depends on the standing alone. */
  evaluated: Evaluated[] | undefined;

  constructor(
    readonly standing: Standing,
    private readonly given: Given,
    private readonly now: number,
  ) {}

  outcomeOf(rule: Rule & { when: string }, allows: boolean, role: DefinedRole | null): Outcome {
    const known = this.evaluated?.find((each) => each.rule === rule && each.role === role);
    if (known) return known.outcome;
    const { subject, scope } = this.standing;
    const { ref, claims } = subject.principal;
    const outcome = scope.rulebook.condition(rule.when).evaluate({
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
    (this.evaluated ??= []).push({ rule, allows, role, outcome });
    return outcome;
  }

  /** Whether a condition that was met names this variable. If none does, the answer holds for any value of it. */
  hasRead(variable: ConditionVariable): boolean {
    const { rulebook } = this.standing.scope;
    return (
      this.evaluated?.some(({ rule }) => rulebook.condition(rule.when).reads[variable].length > 0) ?? false
    );
  }
}
