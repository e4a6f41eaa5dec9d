import { RostraError, badInput } from '../../model/errors.js';
import type { CheckInput } from '../../model/inputs.js';
import { isObject } from '../../model/json.js';
import { requireWithin } from '../../model/limits.js';
import type { Caller } from '../../runtime/caller.js';
import { check, checkMany } from '../../authorizer/checks.js';
import { parse } from '../../runtime/input/validators.js';
import { contextOf, evaluationRequest, evaluationsRequest, scopeRef, subjectRef } from './requests.js';

interface Evaluated {
  readonly decision: boolean;
  readonly context?: object;
}

/** Undefined when the subject or the resource cannot be a ref: that is a no. */
function checkOf({ runtime: { policy } }: Caller, body: unknown): CheckInput | undefined {
  const request = parse(evaluationRequest, body);
  const subject = subjectRef(policy, request.subject);
  const on = scopeRef(policy, request.resource);
  if (subject === undefined || on === undefined) return undefined;
  return {
    subject,
    on,
    permission: request.action.name,
    claims: request.subject.properties,
    resource: request.resource.properties,
    context: contextOf(request),
  };
}

export async function evaluation(caller: Caller, body: unknown): Promise<Evaluated> {
  const input = checkOf(caller, body);
  return { decision: input !== undefined && (await check(caller, input)).allowed };
}

export async function evaluations(
  caller: Caller,
  body: unknown,
): Promise<Evaluated | { evaluations: Evaluated[] }> {
  const { evaluations: items, options, ...defaults } = parse(evaluationsRequest, body);
  if (!items?.length) return evaluation(caller, body);
  requireWithin(caller.runtime.limits, 'batch', items.length, 'The number of evaluations');

  const slots = items.map((item): { input?: CheckInput | undefined; context?: object } => {
    try {
      if (!isObject(item)) throw badInput('Expected an object.');
      const { subject, action, resource, context } = { ...defaults, ...item };
      return { input: checkOf(caller, { subject, action, resource, context }) };
    } catch (error) {
      if (!(error instanceof RostraError)) throw error;
      return { context: { error: { status: 400, message: error.message } } };
    }
  });
  const inputs = slots.flatMap(({ input }) => input ?? []);
  const decisions = await checkMany(caller, inputs).catch((error: unknown) => {
    // Its index counts only the items that were well formed.
    if (!(error instanceof RostraError) || error.extensions.item === undefined) throw error;
    const index = slots.findIndex(({ input }) => input === inputs[error.extensions.item ?? 0]);
    throw new RostraError(error.code, error.message.replace(/^inputs\[\d+\]/, `evaluations[${index}]`));
  });

  const semantic = options?.evaluations_semantic ?? 'execute_all';
  const results: Evaluated[] = [];
  let next = 0;
  for (const { input, context } of slots) {
    const decision = input !== undefined && decisions[next++]?.allowed === true;
    results.push({ decision, ...(context && { context }) });
    if (semantic === (decision ? 'permit_on_first_permit' : 'deny_on_first_deny')) break;
  }
  return { evaluations: results };
}
