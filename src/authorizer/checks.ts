import { ConditionEvaluator, type ConditionInputs } from '../engine/conditions.js';
import { decide, evaluatePermission } from '../engine/decide.js';
import { EvaluatedDecision } from '../engine/decision.js';
import { hasRole as holdsRole } from '../engine/has-role.js';
import { byLevel, type Scope } from '../engine/scope.js';
import { collectAssignments, type EffectiveAssignments } from '../engine/assignments.js';
import type { Principal } from '../engine/subject.js';
import { assertDefined, unique } from '../model/collections.js';
import { atItem, badInput } from '../model/errors.js';
import type { CheckInput } from '../model/inputs.js';
import { isObject } from '../model/json.js';
import { GLOBAL } from '../model/refs.js';
import { refusal } from '../model/refusal.js';
import type { Decision, Role } from '../model/results.js';
import type { RecordSet } from '../store/cache/record-set.js';
import type { Caller } from '../runtime/caller.js';
import { exactlyOne, requireList, unknownKey } from '../runtime/input/validators.js';
import { Items, read } from '../runtime/input/read.js';
import { describeRole } from '../runtime/presenter.js';

const ASKING = 'authz:decisions:read';

/** A subject who is not the caller, and so has no claims or roles of a session. */
class Stranger implements Principal {
  constructor(readonly ref: string) {}
}

/** Gives standings from some facts, to a caller who may ask for them. Undefined where a record is missing. */
class Inquiry {
  readonly now: number;
  readonly #principals: readonly Principal[];
  /** The scopes on which every principal has been found to hold the permission. */
  #admitted: Set<Scope> | undefined;

  constructor(
    caller: Caller,
    private readonly records: RecordSet,
  ) {
    this.#principals = caller.principals;
    this.now = caller.runtime.now();
  }

  assignments(ref: string, on: string): EffectiveAssignments | undefined {
    const scope = this.records.scope(on);
    if (scope === undefined) return undefined;
    const subject = this.records.subject(
      this.#principals.find((each) => each.ref === ref) ?? new Stranger(ref),
      this.now,
      scope,
    );
    return subject && (this.#principals.length === 0 || this.#admit(ref, scope))
      ? collectAssignments(subject, scope)
      : undefined;
  }

  #admit(about: string, scope: Scope): boolean {
    if (this.#admitted?.has(scope)) return true;
    // The key comes first, as in `Workspace.refusing`.
    const asking = this.#principals.filter(({ ref }) => ref !== about).reverse();
    for (const principal of asking) {
      const assignments = this.records.assignments(principal, scope.ref, this.now);
      if (assignments === undefined) return false;
      const { allowed, reason } = decide(
        assignments,
        ASKING,
        new ConditionEvaluator(assignments, {}, this.now),
      );
      if (!allowed) throw refusal(reason, ASKING, scope.ref);
    }
    if (asking.length === this.#principals.length) (this.#admitted ??= new Set()).add(scope);
    return true;
  }
}

async function inquire(caller: Caller, asked: readonly { subject: string; on: string }[]): Promise<Inquiry> {
  const holders = [...caller.principals.map(({ ref }) => ref), ...asked.map(({ subject }) => subject)];
  return new Inquiry(caller, await caller.loadRecords({ holders, scopes: asked.map(({ on }) => on) }));
}

async function standingFor(
  caller: Caller,
  asked: { subject: string; on: string },
): Promise<EffectiveAssignments> {
  return assertDefined((await inquire(caller, [asked])).assignments(asked.subject, asked.on));
}

const CHECK_KEYS = ['subject', 'permission', 'on', 'claims', 'resource', 'context'];

/** Checks all but the refs' spelling. It is written by hand because it runs for every check. */
function shapeOf(input: unknown): CheckInput {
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

/** The cache holds only canonical refs, so one that is found there needs no parsing. */
function fromCache(caller: Caller, inputs: readonly unknown[], bulk: boolean): Decision[] | undefined {
  const inquiry = new Inquiry(caller, caller.runtime.store.recordLoader.cache.records);
  const decisions: Decision[] = [];
  try {
    for (const each of inputs) {
      const input = shapeOf(each);
      const assignments = inquiry.assignments(input.subject, input.on);
      if (assignments === undefined) return undefined;
      decisions.push(new EvaluatedDecision(assignments, input.permission, input, inquiry.now));
    }
  } catch (error) {
    throw atItem(error, bulk ? decisions.length : undefined);
  }
  return decisions;
}

async function checkAll(caller: Caller, inputs: readonly unknown[], bulk: boolean): Promise<Decision[]> {
  const { policy, store } = caller.runtime;
  const first = inputs[0] as Partial<CheckInput> | undefined;
  if (caller.looksCached(first?.subject, first?.on)) {
    const decisions = await store.recordLoader.readSynced(caller.readVersion, inputs.length, () =>
      fromCache(caller, inputs, bulk),
    );
    if (decisions) return decisions;
  }
  const parsed = new Items(inputs, bulk).map((each) => {
    const input = shapeOf(each);
    if (input.subject === GLOBAL)
      throw badInput('subject: It must be type:id; "global" is only the root scope.');
    return { ...input, subject: policy.parseRef(input.subject), on: policy.parseRef(input.on) };
  });
  const inquiry = await inquire(caller, parsed);
  return new Items(parsed, bulk).map(
    (input) =>
      new EvaluatedDecision(
        assertDefined(inquiry.assignments(input.subject, input.on)),
        input.permission,
        input,
        inquiry.now,
      ),
  );
}

export async function check(caller: Caller, input: unknown): Promise<Decision> {
  return assertDefined((await checkAll(caller, [input], false))[0]);
}

export async function checkMany(caller: Caller, inputs: unknown): Promise<Decision[]> {
  requireList(inputs, caller.runtime.limits);
  return checkAll(caller, inputs, true);
}

export async function hasRole(caller: Caller, input: unknown): Promise<boolean> {
  const parsed = read(caller, 'hasRole', input);
  const given = exactlyOne(parsed, 'name', 'anyOf', 'allOf', 'atLeast');
  const match = ({ name: 'all', anyOf: 'any', allOf: 'all', atLeast: 'atLeast' } as const)[given];
  return holdsRole(await standingFor(caller, parsed), match, [assertDefined(parsed[given])].flat());
}

export async function permissionsOf(
  caller: Caller,
  input: unknown,
  _page?: unknown,
  given: ConditionInputs = {},
): Promise<string[]> {
  const parsed = read(caller, 'permissionsOf', input);
  const assignments = await standingFor(caller, parsed);
  const evaluator = new ConditionEvaluator(
    assignments,
    { ...given, context: parsed.context },
    assignments.subject.now,
  );
  return assignments.scope.permissions
    .filter((permission) => evaluatePermission(assignments, permission, evaluator).allowed)
    .map(({ name }) => name);
}

export async function rolesOf(caller: Caller, input: unknown): Promise<Role[]> {
  const { roles, scope } = await standingFor(caller, read(caller, 'asked', input));
  return unique(roles.map(({ role }) => role))
    .sort(byLevel)
    .map((role) => describeRole(role, scope));
}
