/* `check`, and the other calls that ask what one subject has on one scope. */
import { collectAssignments, type EffectiveAssignments } from '../engine/assignments.js';
import { ConditionEvaluator, type ConditionInputs } from '../engine/conditions.js';
import { decideWithInputs, listAllowedPermissions } from '../engine/decide.js';
import { EvaluatedDecision } from '../engine/decision.js';
import { hasRole } from '../engine/has-role.js';
import type { Scope } from '../engine/scope.js';
import type { Principal } from '../engine/subject.js';
import { assertDefined, only } from '../model/collections.js';
import { atItem, badInput } from '../model/errors.js';
import type { CheckInput } from '../model/inputs.js';
import { isObject } from '../model/json.js';
import { GLOBAL } from '../model/refs.js';
import { refusal } from '../model/refusal.js';
import type { Decision } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { Items } from '../runtime/input/items.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { exactlyOne, requireList, unknownKey } from '../runtime/input/validators.js';
import { principalsToAuthorize } from '../runtime/principals.js';
import type { RecordSet } from '../store/cache/record-set.js';

const DECISIONS_READ = 'authz:decisions:read';

interface SubjectOnScope {
  readonly subject: string;
  readonly on: string;
}

/** A subject other than the caller. It has none of a session's claims or roles. */
class OtherSubject implements Principal {
  constructor(readonly ref: string) {}
}

/** Reads subjects' assignments from one set of records, and makes sure that the caller may ask about them. */
class SubjectReader {
  readonly now: number;
  readonly #principals: readonly Principal[];
  /** The scopes on which the caller has been found to be allowed to ask about anybody. */
  #authorized: Set<Scope> | undefined;

  constructor(
    caller: Caller,
    private readonly records: RecordSet,
  ) {
    this.#principals = caller.principals;
    this.now = caller.runtime.now();
  }

  /** Returns undefined if a record is missing, and throws if the caller may not ask. */
  readAssignments(ref: string, on: string): EffectiveAssignments | undefined {
    const scope = this.records.scope(on);
    if (scope === undefined) return undefined;
    const principal = this.#principals.find((each) => each.ref === ref) ?? new OtherSubject(ref);
    const subject = this.records.subject(principal, this.now, scope);
    return subject && (this.#principals.length === 0 || this.#authorize(ref, scope))
      ? collectAssignments(subject, scope)
      : undefined;
  }

  /** Throws if the caller may not ask about that subject, and returns false if a record is missing. */
  #authorize(about: string, scope: Scope): boolean {
    if (this.#authorized?.has(scope)) return true;
    const principals = principalsToAuthorize(this.#principals, about);
    for (const principal of principals) {
      const assignments = this.records.assignments(principal, scope.ref, this.now);
      if (assignments === undefined) return false;
      requireAllowedToAsk(assignments);
    }
    if (principals.length === this.#principals.length) (this.#authorized ??= new Set()).add(scope);
    return true;
  }
}

function requireAllowedToAsk(assignments: EffectiveAssignments): void {
  const { allowed, reason } = decideWithInputs(assignments, DECISIONS_READ);
  if (!allowed) throw refusal(reason, DECISIONS_READ, assignments.scope.ref);
}

async function loadReader(caller: Caller, pairs: readonly SubjectOnScope[]): Promise<SubjectReader> {
  const holders = [...caller.principals.map(({ ref }) => ref), ...pairs.map(({ subject }) => subject)];
  return new SubjectReader(caller, await caller.loadRecords({ holders, scopes: pairs.map(({ on }) => on) }));
}

/** Loads what a subject holds on a scope. It throws if the caller may not ask about that subject. */
export async function loadAssignments(caller: Caller, pair: SubjectOnScope): Promise<EffectiveAssignments> {
  return assertDefined((await loadReader(caller, [pair])).readAssignments(pair.subject, pair.on));
}

/** `permissionsOf`. AuthZEN's search passes the `inputs` that the operation has no fields for. */
export async function listPermissions(
  caller: Caller,
  input: Parsed<'permissionsOf'>,
  inputs: ConditionInputs = {},
): Promise<string[]> {
  const assignments = await loadAssignments(caller, input);
  const evaluator = new ConditionEvaluator(
    assignments,
    { ...inputs, context: input.context },
    assignments.subject.now,
  );
  return listAllowedPermissions(assignments, evaluator);
}

export async function checkRole(caller: Caller, input: Parsed<'hasRole'>): Promise<boolean> {
  const given = exactlyOne(input, 'name', 'anyOf', 'allOf', 'atLeast');
  const match = ({ name: 'all', anyOf: 'any', allOf: 'all', atLeast: 'atLeast' } as const)[given];
  return hasRole(await loadAssignments(caller, input), match, [assertDefined(input[given])].flat());
}

export async function check(caller: Caller, input: unknown): Promise<Decision> {
  return only(await checkAll(caller, [input], false));
}

export async function checkMany(caller: Caller, inputs: unknown): Promise<Decision[]> {
  requireList(inputs, caller.runtime.limits);
  return checkAll(caller, inputs, true);
}

/** It first tries the cache, which costs one statement for the changes. If a record is missing, it loads them. */
async function checkAll(caller: Caller, inputs: readonly unknown[], isBulk: boolean): Promise<Decision[]> {
  const { policy, store } = caller.runtime;
  const first = inputs[0] as Partial<CheckInput> | undefined;
  if (caller.looksCached(first?.subject, first?.on)) {
    const decisions = await store.recordLoader.readSynced(caller.readVersion, inputs.length, () =>
      checkFromCache(caller, inputs, isBulk),
    );
    if (decisions) return decisions;
  }
  const parsed = new Items(inputs, isBulk).map((each) => {
    const input = validateShape(each);
    if (input.subject === GLOBAL)
      throw badInput('subject: It must be type:id; "global" is only the root scope.');
    return { ...input, subject: policy.parseRef(input.subject), on: policy.parseRef(input.on) };
  });
  const reader = await loadReader(caller, parsed);
  return new Items(parsed, isBulk).map((input) => {
    const assignments = assertDefined(reader.readAssignments(input.subject, input.on));
    return new EvaluatedDecision(assignments, input.permission, input, reader.now);
  });
}

/** Returns undefined if a record is missing. The cache holds only canonical refs, so a hit needs no parsing. */
function checkFromCache(caller: Caller, inputs: readonly unknown[], isBulk: boolean): Decision[] | undefined {
  const reader = new SubjectReader(caller, caller.runtime.store.recordLoader.cache.records);
  const decisions: Decision[] = [];
  try {
    for (const each of inputs) {
      const input = validateShape(each);
      const assignments = reader.readAssignments(input.subject, input.on);
      if (assignments === undefined) return undefined;
      decisions.push(new EvaluatedDecision(assignments, input.permission, input, reader.now));
    }
  } catch (error) {
    throw atItem(error, isBulk ? decisions.length : undefined);
  }
  return decisions;
}

const CHECK_KEYS = ['subject', 'permission', 'on', 'claims', 'resource', 'context'];

/** Validates everything but the refs' spelling. It runs for every check, so it is written by hand for speed. */
function validateShape(input: unknown): CheckInput {
  if (!isObject(input)) throw badInput('Expected an object with subject, permission and on.');
  for (const key in input) {
    if (key === 'subject' || key === 'permission' || key === 'on') continue;
    if (!CHECK_KEYS.includes(key)) throw badInput(unknownKey(key, CHECK_KEYS));
    const value: unknown = Reflect.get(input, key);
    if (value != null && !isObject(value)) throw badInput(`${key}: Expected an object.`);
  }
  const { subject, permission, on } = input as Partial<CheckInput>;
  if (typeof subject !== 'string') throw badInput('subject: Expected a ref, such as "user:ada".');
  if (typeof permission !== 'string') throw badInput("permission: Expected a permission's name.");
  if (typeof on !== 'string') throw badInput('on: Expected a ref, such as "project:42", or "global".');
  return input as CheckInput;
}
