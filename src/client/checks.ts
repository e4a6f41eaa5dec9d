import { atItem, badInput } from '../model/errors.js';
import { isObject } from '../model/json.js';
import { unauthenticated } from '../model/refusal.js';
import type { Decision } from '../model/results.js';
import { copyPaths } from '../policy/cel/copy-paths.js';
import type { RemoteChecker } from './checker.js';
import { invalidResponse } from './errors.js';
import type { SessionIdentity } from './identity.js';
import { exactJson } from './json.js';
import { refuseUnknownKeys } from './options.js';

export async function check(
  checker: RemoteChecker,
  identity: SessionIdentity | undefined,
  input: unknown,
): Promise<Decision> {
  if (!isObject(input)) throw badInput('Expected an object with subject, permission and on.');
  refuseUnknownKeys(input, ['subject', 'permission', 'on', 'claims', 'resource', 'context']);
  const { subject, permission, on } = input;
  const [claims, resource, context] = ['claims', 'resource', 'context'].map((key) => {
    const value = input[key];
    if (value != null && !isObject(value)) throw badInput(`${key}: Expected an object.`);
    return value;
  });
  if (typeof permission !== 'string') throw badInput("permission: Expected a permission's name.");
  const fields = { subject, permission, on, claims: claims && copyPaths(claims, [[]]) };
  const { answer } = await checker.askWithConditions({
    session: identity?.json,
    question: `"check":${exactJson(fields)}`,
    topic: `check ${permission.slice(0, 200)}`,
    objects: { resource, context },
  });
  const { allowed, reason, explanation, source } = answer;
  if (reason === 'ANONYMOUS') throw unauthenticated();
  if (reason === 'NO_SCOPE') throw invalidResponse("A check has a guard's reason.");
  return { allowed, reason, explanation, source } as Decision;
}

export async function checkMany(
  checker: RemoteChecker,
  identity: SessionIdentity | undefined,
  inputs: unknown,
): Promise<Decision[]> {
  if (!Array.isArray(inputs)) throw badInput('Expected a list of inputs.');
  const results = await Promise.allSettled(Array.from(inputs, (input) => check(checker, identity, input)));
  return results.map((result, index) => {
    if (result.status === 'rejected') throw atItem(result.reason, index);
    return result.value;
  });
}

export async function hasRole(
  checker: RemoteChecker,
  identity: SessionIdentity | undefined,
  input: unknown,
): Promise<boolean> {
  if (!isObject(input)) throw badInput('Expected an object with subject and on.');
  refuseUnknownKeys(input, ['subject', 'on', 'name', 'anyOf', 'allOf', 'atLeast']);
  return (await checker.ask(identity?.json, `"hasRole":${exactJson(input)}`)).allowed;
}
