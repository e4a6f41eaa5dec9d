import { responsePathAsArray, type GraphQLResolveInfo } from 'graphql';
import type { GuardResult } from '../../model/authorizer.js';
import type { Guard } from '../build/bind-guard.js';
import type { GuardDecision, ProtectOptions } from '../options.js';

/** A judge's verdict, or the like for a question that got none. */
export interface Finding extends Omit<GuardResult, 'reason'> {
  readonly reason: GuardDecision['reason'];
  readonly error?: unknown;
}

export type Reporter = (
  guard: Guard,
  on: string | null,
  finding: Finding,
  subject: string | null,
  site: { readonly context: unknown; readonly info: GraphQLResolveInfo },
) => void;

/** Undefined when nobody is listening, so that a decision then costs nothing to report. */
export function createReporter({ onDecision, dryRun = false }: ProtectOptions): Reporter | undefined {
  if (!onDecision && !dryRun) return undefined;
  if (dryRun)
    console.warn('Rostra: DRY RUN. No guard in this schema is enforced; denials are only reported.');

  const warned = new Set<string>();
  const warnOnce = (message: string, ...details: unknown[]): void => {
    if (!warned.has(message)) console.warn(message, ...details);
    warned.add(message);
  };
  const hookFailed = (error: unknown): void =>
    warnOnce('Rostra: onDecision failed. No decision was changed.', error);

  return (guard, on, finding, subject, { context, info }) => {
    const { allowed, reason, error } = finding;
    const { coordinate, demand } = guard;
    if (dryRun && !allowed)
      warnOnce(`Rostra: DRY RUN let through what ${coordinate} would deny (${reason}).`);
    if (!onDecision) return;
    const decision: GuardDecision = {
      allowed,
      reason,
      error,
      dryRun,
      subject,
      demand,
      on,
      coordinate,
      path: responsePathAsArray(info.path),
      get explanation() {
        return finding.explanation;
      },
    };
    try {
      const result = onDecision(decision, context);
      if (result instanceof Promise) result.catch(hookFailed);
    } catch (thrown) {
      hookFailed(thrown);
    }
  };
}
