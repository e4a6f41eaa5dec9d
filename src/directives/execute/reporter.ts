import { responsePathAsArray, type GraphQLResolveInfo } from 'graphql';
import type { GuardResult } from '../../model/authorizer.js';
import type { GuardDecision, ProtectOptions } from '../options.js';
import type { Guard } from './guard.js';

/** A `GuardResult`, or a result with the reason `FAILED` for a guard that could not be checked. */
interface ReportedResult extends Omit<GuardResult, 'reason'> {
  readonly reason: GuardDecision['reason'];
  readonly error?: unknown;
}

export type Reporter = (
  guard: Guard,
  on: string | null,
  result: ReportedResult,
  subject: string | null,
  call: { readonly context: unknown; readonly info: GraphQLResolveInfo },
) => void;

/**
 * Returns a function that passes each decision to `onDecision`, and prints the warnings of a dry run.
 * Returns undefined if neither option is set, so that reporting then costs nothing.
 */
export function createReporter({ onDecision, dryRun = false }: ProtectOptions): Reporter | undefined {
  if (!onDecision && !dryRun) return undefined;
  if (dryRun)
    console.warn('Rostra: DRY RUN. No guard in this schema is enforced; denials are only reported.');

  const warned = new Set<string>();
  const warnOnce = (message: string, ...details: unknown[]): void => {
    if (!warned.has(message)) console.warn(message, ...details);
    warned.add(message);
  };
  const warnHookFailed = (error: unknown): void =>
    warnOnce('Rostra: onDecision failed. No decision was changed.', error);

  return (guard, on, result, subject, { context, info }) => {
    const { allowed, reason, error } = result;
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
        return result.explanation;
      },
    };
    try {
      const returned = onDecision(decision, context);
      if (returned instanceof Promise) returned.catch(warnHookFailed);
    } catch (thrown) {
      warnHookFailed(thrown);
    }
  };
}
