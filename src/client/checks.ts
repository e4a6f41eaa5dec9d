import { atItem, badInput } from '../model/errors.js';
import { isObject } from '../model/json.js';
import { unauthenticated } from '../model/refusal.js';
import type { Decision } from '../model/results.js';
import { projectPaths } from '../policy/project.js';
import type { Asker } from './asker.js';
import { nonsense } from './failures.js';
import type { SessionIdentity } from './identity.js';
import { exactJson } from './json.js';
import { refuseUnknownKeys } from './options.js';

export async function check(
  asker: Asker,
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
  const asked = { subject, permission, on, claims: claims && projectPaths(claims, [[]]) };
  const { answer } = await asker.decide({
    session: identity?.json,
    question: `"check":${exactJson(asked)}`,
    topic: `check ${permission.slice(0, 200)}`,
    given: { resource, context },
  });
  const { allowed, reason, explanation, source } = answer;
  if (reason === 'ANONYMOUS') throw unauthenticated();
  if (reason === 'NO_SCOPE') throw nonsense("A check has a guard's reason.");
  return { allowed, reason, explanation, source } as Decision;
}

export async function checkMany(
  asker: Asker,
  identity: SessionIdentity | undefined,
  inputs: unknown,
): Promise<Decision[]> {
  if (!Array.isArray(inputs)) throw badInput('Expected a list of inputs.');
  const outcomes = await Promise.allSettled(Array.from(inputs, (input) => check(asker, identity, input)));
  return outcomes.map((outcome, index) => {
    if (outcome.status === 'rejected') throw atItem(outcome.reason, index);
    return outcome.value;
  });
}

export async function hasRole(
  asker: Asker,
  identity: SessionIdentity | undefined,
  input: unknown,
): Promise<boolean> {
  if (!isObject(input)) throw badInput('Expected an object with subject and on.');
  refuseUnknownKeys(input, ['subject', 'on', 'name', 'anyOf', 'allOf', 'atLeast']);
  return (await asker.plain(identity?.json, `"hasRole":${exactJson(input)}`)).allowed;
}
