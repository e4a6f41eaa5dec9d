import type { JsonObject } from '../../model/json.js';
import { GLOBAL } from '../../model/refs.js';
import type { Effect } from '../../model/results.js';
import { LONG, NO_JIT, Parameters, allOf, isLive, type QueryOptions, type Sql } from '../db/sql.js';
import type { EntryJson, GrantJson } from './held-rows.js';
import { readPage, readPages, type Listing, type PageRequest, type PageRows } from './page.js';
import { liesWithin, roleablesWithin } from './subtree.js';

/** Which live entries or grants to list. */
export interface AssignmentFilter {
  readonly now: number;
  readonly on?: readonly string[] | undefined;
  readonly within?: string | undefined;
  /** Subtrees to leave out. */
  readonly outside?: readonly string[] | undefined;
  readonly assignable?: string | null | undefined;
}

export interface EntriesFilter extends AssignmentFilter {
  /** The names of the policy's roles. An entry of a role that the policy lacks gives nothing, and is not listed. */
  readonly policyRoles: readonly string[];
  /** A role's name, or its id. */
  readonly role?: string | null | undefined;
}

export interface GrantsFilter extends AssignmentFilter {
  readonly permission?: string | null | undefined;
  readonly effect?: Effect | null | undefined;
  /** The old names of renamed permissions. Their grants are copies, and are not listed. */
  readonly renamed: readonly string[];
}

export type WithAttributes<Row> = Row & { attributes: JsonObject | null };
export type ListedEntry = WithAttributes<EntryJson> & { role_owner: string | null };

const ATTRIBUTES = '(select attributes from rostra.assignable where ref = t.assignable) as attributes';

function commonConditions(
  { now, on, within, outside = [], assignable }: AssignmentFilter,
  parameters: Parameters,
): string {
  return allOf([
    isLive('t', parameters.time(now)),
    on &&
      (on.length === 1
        ? `t.scope = ${parameters.text(on[0] as string)}`
        : `t.scope = any(${parameters.texts(on)})`),
    within && assignable && liesWithin('t.scope', [within], parameters),
    outside.length > 0 && `not ${liesWithin('t.scope', outside, parameters)}`,
    assignable && `t.assignable = ${parameters.text(assignable)}`,
  ]);
}

/**
 * Returns the roleables of the subtree, for `Listing.scopes`. It returns undefined for the whole tree, and for
 * one assignable, whose rows are found faster by its own index and then filtered.
 */
function selectScopesToScan(
  { within = GLOBAL, assignable }: AssignmentFilter,
  parameters: Parameters,
): string | undefined {
  return within === GLOBAL || assignable ? undefined : roleablesWithin([within], parameters);
}

function optionsFor({ within = GLOBAL }: AssignmentFilter): QueryOptions {
  return within === GLOBAL ? LONG : NO_JIT;
}

function entryListing(filter: EntriesFilter, more?: string): Listing {
  const parameters = new Parameters();
  const role = filter.role && parameters.text(filter.role);
  const scopes = selectScopesToScan(filter, parameters);
  const where = allOf([
    scopes && 't.scope = here.ref',
    commonConditions(filter, parameters),
    `(t.stored_role is not null or t.role = any(${parameters.texts(filter.policyRoles)}))`,
    role && `(t.role = ${role} or (select name from rostra.role where id = t.stored_role) = ${role})`,
    more,
  ]);
  const select = `select t.*, ${ATTRIBUTES}, (select owner from rostra.role where id = t.stored_role) as role_owner
    from rostra.roster_entry t where ${where}`;
  return { select, parameters, scopes, keys: ['scope', 'assignable', 'role'], options: optionsFor(filter) };
}

export function listEntries(
  sql: Sql,
  filter: EntriesFilter,
  pageRequest: PageRequest,
): Promise<PageRows<ListedEntry>> {
  return readPage(sql, entryListing(filter), pageRequest);
}

export function listEntriesOfEach(
  sql: Sql,
  scopes: readonly string[],
  filter: EntriesFilter,
  pageRequest: PageRequest,
): Promise<PageRows<ListedEntry>[]> {
  return readPages(sql, scopes, entryListing(filter, 't.scope = owner.ref'), pageRequest);
}

export function listGrants(
  sql: Sql,
  filter: GrantsFilter,
  pageRequest: PageRequest,
): Promise<PageRows<WithAttributes<GrantJson>>> {
  const parameters = new Parameters();
  const scopes = selectScopesToScan(filter, parameters);
  const where = allOf([
    scopes && 't.scope = here.ref',
    commonConditions(filter, parameters),
    filter.permission && `t.permission = ${parameters.text(filter.permission)}`,
    filter.renamed.length > 0 && `t.permission <> all(${parameters.texts(filter.renamed)})`,
    filter.effect && `t.effect = ${parameters.text(filter.effect)}`,
  ]);
  const select = `select t.*, ${ATTRIBUTES} from rostra.direct_grant t where ${where}`;
  return readPage(
    sql,
    { select, parameters, scopes, keys: ['scope', 'assignable', 'permission'], options: optionsFor(filter) },
    pageRequest,
  );
}

export function listMembersOfEach(
  sql: Sql,
  tenants: readonly string[],
  pageRequest: PageRequest,
): Promise<PageRows<WithAttributes<{ assignable: string }>>[]> {
  const select = `select t.assignable, ${ATTRIBUTES} from rostra.member t where t.tenant = owner.ref`;
  return readPages(sql, tenants, { select, parameters: new Parameters(), keys: ['assignable'] }, pageRequest);
}
