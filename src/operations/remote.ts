/* The queries that `rostra/client` sends for its own purposes. They have no methods, so they are plain functions. */
import { RemoteAnswers } from '../authorizer/remote-answers.js';
import { createChangesCursor } from '../lists/changes.js';
import type { Answer, ClientSetup, QuestionInput } from '../model/remote.js';
import { buildVocabulary } from '../policy/vocabulary.js';
import { requireService } from '../runtime/act-for.js';
import type { Caller } from '../runtime/caller.js';
import { parseInput } from '../runtime/input/schemas.js';
import { requireList } from '../runtime/input/validators.js';

export function clientSetup(caller: Caller): ClientSetup {
  requireService(caller, 'connect a client');
  const { policy, limits } = caller.runtime;
  const { permissions, roles } = buildVocabulary(policy.spec);
  const formats = Array.from(policy.spec.types, ([name, { idFormat }]) => [name, idFormat] as const);
  return {
    permissions: [...permissions],
    roles: [...roles],
    idFormats: Object.fromEntries(formats),
    batchLimit: limits.batch,
  };
}

export async function answers(
  caller: Caller,
  { sessions, questions }: { sessions: readonly object[]; questions: readonly QuestionInput[] },
): Promise<Answer[]> {
  requireService(caller, 'ask for sessions');
  requireList(sessions, caller.runtime.limits);
  requireList(questions, caller.runtime.limits);
  const remote = new RemoteAnswers(caller, sessions);
  return Promise.all(questions.map((question) => remote.answer(question)));
}

export { listGatewayPolicies as gatewayPolicies } from '../authorizer/gateway-policies.js';

export function changesCursor(
  caller: Caller,
  { input, after }: { input: unknown; after?: string | null },
): Promise<string> {
  return createChangesCursor(caller, parseInput(caller, 'changes', input), after);
}
