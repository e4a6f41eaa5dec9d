import { RostraError, badInput } from '../../model/errors.js';
import type { CheckInput } from '../../model/inputs.js';
import { isObject } from '../../model/json.js';
import { requireWithin } from '../../model/limits.js';
import type { Caller } from '../../runtime/caller.js';
import { check, checkMany } from '../../authorizer/checks.js';
import { parse } from '../../runtime/input/validators.js';
import { buildContext, evaluationRequest, evaluationsRequest, toScopeRef, toSubjectRef } from './requests.js';

interface EvaluationResponse {
  readonly decision: boolean;
  readonly context?: object;
}

/**
 * Converts an evaluation to a check. Returns undefined, which is a deny, if its subject or resource is not a
 * valid ref.
 */
function toCheckInput({ runtime: { policy } }: Caller, body: unknown): CheckInput | undefined {
  const request = parse(evaluationRequest, body);
  const subject = toSubjectRef(policy, request.subject);
  const on = toScopeRef(policy, request.resource);
  if (subject === undefined || on === undefined) return undefined;
  return {
    subject,
    on,
    permission: request.action.name,
    claims: request.subject.properties,
    resource: request.resource.properties,
    context: buildContext(request),
  };
}

/** Handles the Access Evaluation API. */
export async function evaluateOne(caller: Caller, body: unknown): Promise<EvaluationResponse> {
  const input = toCheckInput(caller, body);
  return { decision: input !== undefined && (await check(caller, input)).allowed };
}

/** Handles the Access Evaluations API. A malformed item is denied, with an error in its own result. */
export async function evaluateMany(
  caller: Caller,
  body: unknown,
): Promise<EvaluationResponse | { evaluations: EvaluationResponse[] }> {
  const { evaluations: items, options, ...defaults } = parse(evaluationsRequest, body);
  if (!items?.length) return evaluateOne(caller, body);
  requireWithin(caller.runtime.limits, 'batch', items.length, 'The number of evaluations');

  const parsedItems = items.map((item): { input?: CheckInput | undefined; context?: object } => {
    try {
      if (!isObject(item)) throw badInput('Expected an object.');
      const { subject, action, resource, context } = { ...defaults, ...item };
      return { input: toCheckInput(caller, { subject, action, resource, context }) };
    } catch (error) {
      if (!(error instanceof RostraError)) throw error;
      return { context: { error: { status: 400, message: error.message } } };
    }
  });
  const inputs = parsedItems.flatMap(({ input }) => input ?? []);
  const decisions = await checkMany(caller, inputs).catch((error: unknown) => {
    // The error's index counts only the well-formed items, so it is mapped back to the request's list.
    if (!(error instanceof RostraError) || error.extensions.item === undefined) throw error;
    const index = parsedItems.findIndex(({ input }) => input === inputs[error.extensions.item ?? 0]);
    throw new RostraError(error.code, error.message.replace(/^inputs\[\d+\]/, `evaluations[${index}]`));
  });

  const semantic = options?.evaluations_semantic ?? 'execute_all';
  const results: EvaluationResponse[] = [];
  let next = 0;
  for (const { input, context } of parsedItems) {
    const decision = input !== undefined && decisions[next++]?.allowed === true;
    results.push({ decision, ...(context && { context }) });
    if (semantic === (decision ? 'permit_on_first_permit' : 'deny_on_first_deny')) break;
  }
  return { evaluations: results };
}
