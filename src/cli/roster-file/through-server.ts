import { assertDefined, getOrAdd, groupBy, joinKey } from '../../model/collections.js';
import { RostraError, quote } from '../../model/errors.js';
import type { RosterFilter } from '../../model/inputs.js';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import type { Methods } from '../../model/methods.js';
import { GLOBAL } from '../../model/refs.js';
import type { Role, RosterEntry } from '../../model/results.js';
import { didYouMean } from '../../model/suggest.js';
import type { ExportedRow } from '../../maintenance/transfer/export-roster.js';
import type { Problems } from '../../maintenance/transfer/problems.js';
import {
  dedupeByRole,
  emptyCounts,
  findRoleIgnoringCase,
  hiddenRoleName,
  type ImportCounts,
  type RosterRow,
} from '../../maintenance/transfer/rows.js';

/** An import is all or nothing, so it must fit into one bulk call, which is one transaction. */
export const MAX_ROWS: number = DEFAULT_LIMITS.batch;
const PAGE_SIZE = 200;

/**
 * Validates the rows as far as a client can, and then sends all rows that change something in one
 * `assignRoles` call.
 */
export async function importThroughServer(
  server: Methods,
  source: AsyncIterable<RosterRow[]>,
  problems: Problems,
): Promise<ImportCounts> {
  const rows: RosterRow[] = [];
  for await (const batch of source) {
    rows.push(...batch);
    if (rows.length > MAX_ROWS) {
      throw new RostraError(
        'LIMIT_EXCEEDED',
        `A server takes at most ${MAX_ROWS.toLocaleString('en')} rows as a whole. Use --database for more.`,
      );
    }
  }
  const scopes = new Map<string, string>();
  for (const [on, scopeRows] of groupBy(rows, (row) => row.on)) {
    try {
      const stored = on === GLOBAL ? GLOBAL : (await server.roleable({ ref: on }))?.ref;
      if (stored === undefined) throw new RostraError('NOT_FOUND', `${on} is not stored.`);
      scopes.set(on, stored);
    } catch (error) {
      for (const { line } of scopeRows) problems.add(line, 'on', on, error);
    }
  }

  const counts = emptyCounts();
  const changes: RosterRow[] = [];
  for (const [on, scopeRows] of groupBy(rows, (row) => scopes.get(row.on)))
    if (on !== undefined) changes.push(...(await findChangedRows(server, on, scopeRows, counts, problems)));
  if (problems.count > 0 || changes.length === 0) return counts;
  try {
    await server.assignRoles(
      changes.map(({ line, expiresAt, ...row }) => ({
        ...row,
        expiresAt: expiresAt === null ? null : new Date(expiresAt),
      })),
    );
  } catch (error) {
    const row = error instanceof RostraError ? changes[error.extensions.item ?? -1] : undefined;
    if (row === undefined) throw error;
    const { code, message } = error as RostraError;
    const cause = `${message.replace(/^inputs\[\d+\]: /, '')} (A server stops at its first refusal.)`;
    problems.add(row.line, null, [row.assignable, row.role, row.on].join(', '), new RostraError(code, cause));
  }
  return counts;
}

/**
 * Compares the rows for one scope with its roster, updates `counts`, and returns the rows that change
 * something.
 */
async function findChangedRows(
  server: Methods,
  on: string,
  rows: readonly RosterRow[],
  counts: ImportCounts,
  problems: Problems,
): Promise<RosterRow[]> {
  const roles = await server.roles({ on });
  const held = new Map<string, number | null>();
  const hidden = new Set<string>();
  for await (const entries of readRosterPages(server, { on })) {
    for (const { assignable, role, expiresAt } of entries) {
      const name = roleNameForFile(role, roles);
      if (name !== role.name) hidden.add(name);
      held.set(joinKey(assignable.ref, name), expiresAt?.getTime() ?? null);
    }
  }
  const resolveRoleName = (name: string): string => {
    const exact = roles.find(({ key }) => key === name) ?? roles.find((role) => role.name === name);
    const resolved = hidden.has(name) ? name : (exact ?? findRoleIgnoringCase(roles, name))?.name;
    if (resolved !== undefined) return resolved;
    const hint = didYouMean(
      name,
      roles.map((role) => role.name),
    );
    throw new RostraError('NOT_FOUND', `There is no role ${quote(name)} on ${on}.${hint}`);
  };

  return [...groupBy(rows, (row) => row.assignable).values()].flatMap((assignableRows) => {
    const wanted = [...dedupeByRole(assignableRows, resolveRoleName, counts, problems)].map(
      ([role, row]) => ({
        ...row,
        role,
        on,
      }),
    );
    const changes = wanted.filter((row) => held.get(joinKey(row.assignable, row.role)) !== row.expiresAt);
    counts.unchanged += wanted.length - changes.length;
    for (const row of changes) counts[held.has(joinKey(row.assignable, row.role)) ? 'changed' : 'added']++;
    // With `assignment: replace`, a second role would silently replace the first.
    for (const { line, role, assignable } of changes.length > 0 && on !== GLOBAL ? wanted.slice(1) : []) {
      const cause = `Line ${assertDefined(wanted[0]).line} gives ${assignable} another role on ${on}, and a server does not say whether it keeps both. Use --database, or a file for each.`;
      problems.add(line, 'role', role, new RostraError('CONFLICT', cause));
    }
    return changes;
  });
}

/**
 * Reads the roster page by page. This is not a snapshot: a concurrent write may show in some pages and not in
 * others.
 */
export async function exportThroughServer(
  server: Methods,
  within: string,
  onBatch: (rows: readonly ExportedRow[]) => Promise<void>,
): Promise<void> {
  if (within !== GLOBAL && !(await server.roleable({ ref: within })))
    throw new RostraError('NOT_FOUND', `${within} is not stored.`);
  for await (const entries of readRosterPages(server, { within })) {
    const visible = new Map<string, Promise<Role[]>>();
    const rows: ExportedRow[] = [];
    for (const { assignable, role, on, expiresAt } of entries) {
      const roles = role.readOnly ? [role] : await getOrAdd(visible, on, () => server.roles({ on }));
      rows.push({
        assignable: assignable.ref,
        role: roleNameForFile(role, roles),
        on,
        expiresAt: expiresAt?.getTime() ?? null,
      });
    }
    await onBatch(rows);
  }
}

/**
 * Returns the role's name, or a qualified name if the plain one would resolve to another of the visible
 * roles.
 */
function roleNameForFile(role: Role, visible: readonly Role[]): string {
  const resolved =
    visible.find(({ key }) => key === role.name) ?? visible.find(({ name }) => name === role.name);
  const resolvesToItself =
    resolved?.name === role.name && resolved.owner === role.owner && resolved.readOnly === role.readOnly;
  return resolvesToItself ? role.name : hiddenRoleName(role);
}

async function* readRosterPages(server: Methods, filter: RosterFilter): AsyncGenerator<RosterEntry[], void> {
  for (let after: string | null = null; ;) {
    const { nodes, pageInfo } = await server.roster(filter, { first: PAGE_SIZE, after, count: false });
    yield nodes;
    if (!pageInfo.hasNextPage) return;
    after = pageInfo.endCursor;
  }
}
