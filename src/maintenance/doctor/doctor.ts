import { Scope } from '../../engine/scope.js';
import { groupBy, assertDefined, unique } from '../../model/collections.js';
import { quote } from '../../model/errors.js';
import { STORED_ROLE_MARK, permissionsMadeBy } from '../../model/names.js';
import { GLOBAL } from '../../model/refs.js';
import type { Finding } from '../../model/results.js';
import { compileCondition } from '../../policy/condition.js';
import { DoctorQueries } from '../../store/queries/doctor.js';
import { listRenames } from '../../store/queries/renames.js';
import type { Caller } from '../../runtime/caller.js';
import { Findings, checkPendingMigrations } from './findings.js';
import { isInCatalogue } from '../../runtime/look-up.js';
import { RenameAliases } from '../../write/renames/aliases.js';
import { OperationContext } from '../../runtime/operation-context.js';

/** How many scopes are loaded at a time, which limits the memory used. */
const BATCH_SIZE = 500;

interface DoctorContext {
  readonly caller: Caller;
  readonly queries: DoctorQueries;
  readonly renameAliases: RenameAliases;
  readonly findings: Findings;
}

/** Finds stored data that the policy no longer fits. It changes nothing. */
export async function doctor(caller: Caller): Promise<Finding[]> {
  const ctx = await OperationContext.open(caller);
  ctx.requireBypassOnGlobal('run the doctor');
  const { sql, policy, now } = ctx;
  const findings = new Findings();
  await checkPendingMigrations(sql, caller.runtime.store.database.schema, policy, findings);
  const renameAliases = new RenameAliases(policy, await listRenames(sql));
  const visit = { caller, queries: new DoctorQueries(sql, policy, now), renameAliases, findings };
  await checkEntries(visit);
  await checkGrants(visit);
  await checkRefs(visit);
  await forEachScope(caller, await visit.queries.owners(), (scope) => checkDefinitions(visit, scope));
  return findings.list();
}

async function forEachScope(
  caller: Caller,
  refs: readonly string[],
  visit: (scope: Scope) => void,
): Promise<void> {
  for (let start = 0; start < refs.length; start += BATCH_SIZE) {
    const scopes = refs.slice(start, start + BATCH_SIZE);
    const ctx = await OperationContext.open(caller, { scopes });
    for (const ref of scopes) visit(ctx.scope(ref));
  }
}

async function checkEntries({ queries, renameAliases, findings }: DoctorContext): Promise<void> {
  const { policy } = renameAliases;
  for (const found of await queries.entries()) {
    const [name = '', type = ''] = found.key;
    const role = policy.roles.get(name);
    if (role === undefined && !renameAliases.isOtherVersionName('ROLE', name)) {
      const message = `Entries of the role ${quote(name)} have no effect, since the policy lacks it. Revoke them, or name it in a role's renamedFrom.`;
      findings.add('UNKNOWN_ROLE', message, found);
    } else if (role && !role.canBeAssignedOn(type)) {
      const message = `The role ${quote(name)} is held on ${type}, which its types leave out. Those entries still count: revoke them, or add the type.`;
      findings.add('NOT_ASSIGNABLE', message, found);
    }
  }
  for (const found of policy.spec.tenancy === 'strict' ? await queries.outsiders() : []) {
    const message =
      'Roles or grants are held against strict tenancy. They still count: revoke them, or make their holders members of the tenant there.';
    findings.add('AGAINST_TENANCY', message, found);
  }
  for (const found of await queries.shortOfHolders()) {
    const message = `The role ${quote(found.key[0])} has fewer holders without an expiry than its minHolders. Assign it.`;
    findings.add('TOO_FEW_HOLDERS', message, found);
  }
}

async function checkGrants({ caller, queries, renameAliases, findings }: DoctorContext): Promise<void> {
  // A grant's scope needs to be loaded only if the policy itself does not have the permission.
  const buildEmptyScope = (type: string): Scope =>
    new Scope(renameAliases.policy, type === GLOBAL ? GLOBAL : `${type}:0`, null, null);
  const notInPolicy = (await queries.grants()).flatMap(({ key: [name = '', type = ''] }) =>
    renameAliases.isOtherVersionName('PERMISSION', name) || isInCatalogue(buildEmptyScope(type), name)
      ? []
      : name,
  );
  const byScope = groupBy(await queries.grantsByScope(unique(notInPolicy)), ({ key }) =>
    assertDefined(key[0]),
  );
  await forEachScope(caller, [...byScope.keys()], (scope) => {
    for (const found of assertDefined(byScope.get(scope.ref))) {
      const name = assertDefined(found.key[1]);
      if (isInCatalogue(scope, name)) continue;
      const message = `Grants of ${quote(name)} have no effect, since their scope's catalogue lacks it. Revoke them, or declare it.`;
      findings.add('UNKNOWN_PERMISSION', message, found);
    }
  });
  for (const found of await queries.conditions())
    checkCondition(findings, assertDefined(found.key[0]), found);
}

function checkCondition(findings: Findings, source: string, found: Parameters<Findings['add']>[2]): void {
  try {
    compileCondition(source);
  } catch (error) {
    const message = `The condition ${quote(source)} does not compile, so it never allows and always refuses. ${(error as Error).message}`;
    findings.add('BAD_CONDITION', message, found);
  }
}

async function checkRefs({ queries, findings }: DoctorContext): Promise<void> {
  for (const found of await queries.undeclaredRoleables()) {
    const message = `Roleables of the type ${quote(found.key[0])} have only the built-in permissions, since the policy lacks it. Delete them, or declare it.`;
    findings.add('UNKNOWN_TYPE', message, found);
  }
  for (const found of await queries.misspeltRefs()) {
    const [type, format] = found.key;
    const message = `Stored refs of the type ${quote(type)} are not spelt as "idFormat: ${format}" spells them, so no call reaches them. Take the format out, store them anew, and put it back.`;
    findings.add('NOT_CANONICAL', message, found);
  }
}

function checkDefinitions({ renameAliases, findings }: DoctorContext, scope: Scope): void {
  const reportHidden = (what: string, name: string): void => {
    const message = `An outer ${what} ${quote(name)} hides an inner one, which still works for its holders. Rename the inner one.`;
    findings.add('HIDDEN_NAME', message, scope.ref);
  };
  const outer = scope.parent?.catalogue ?? scope.policy.catalogue;
  for (const spec of scope.record?.permissions.values() ?? []) {
    const name = [spec.name, ...permissionsMadeBy(spec)].find((each) => outer.expand(each));
    if (name !== undefined) reportHidden('permission', name);
  }
  for (const { id, name, spec } of scope.record?.roles.values() ?? []) {
    const where = `the role ${quote(name)} of ${scope.ref}`;
    if (scope.role(name)?.id !== id) reportHidden('role', name);
    for (const included of spec.includes) {
      if (scope.roleById(included) || renameAliases.isOtherVersionName('ROLE', included)) continue;
      const what = included.startsWith(STORED_ROLE_MARK)
        ? 'a role that is gone'
        : `${quote(included)}, which the policy lacks`;
      findings.add('UNKNOWN_ROLE', `Stored roles include ${what}. Change their includes.`, where);
    }
    for (const { permission, when } of [...spec.allow, ...spec.forbid]) {
      if (renameAliases.isOtherVersionName('PERMISSION', permission)) continue;
      if (when !== null) checkCondition(findings, when, where);
      if (isInCatalogue(scope, permission)) continue;
      const message = `Rules on ${quote(permission)} have no effect, since their owner's catalogue lacks it. Remove them, or declare it.`;
      findings.add('UNKNOWN_PERMISSION', message, where);
    }
  }
}
