import { getOrAdd, groupBy, joinKey, assertDefined } from '../../model/collections.js';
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
  hiddenRoleName,
  emptyCounts,
  findRoleIgnoringCase,
  type ImportCounts,
  type RosterRow,
} from '../../maintenance/transfer/rows.js';

/** One call is one transaction, so this is all that a server can take or leave as a whole. */
export const MAX_ROWS: number = DEFAULT_LIMITS.batch;
const PAGE = 200;

/** Checks what a client can, and then sends every row that changes something in one `assignRoles`. */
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
  for (const [on, some] of groupBy(rows, (row) => row.on)) {
    try {
      const stored = on === GLOBAL ? GLOBAL : (await server.roleable({ ref: on }))?.ref;
      if (stored === undefined) throw new RostraError('NOT_FOUND', `${on} is not stored.`);
      scopes.set(on, stored);
    } catch (error) {
      for (const { line } of some) problems.add(line, 'on', on, error);
    }
  }

  const counts = emptyCounts();
  const changes: RosterRow[] = [];
  for (const [on, some] of groupBy(rows, (row) => scopes.get(row.on)))
    if (on !== undefined) changes.push(...(await changesOn(server, on, some, counts, problems)));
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

async function changesOn(
  server: Methods,
  on: string,
  rows: readonly RosterRow[],
  counts: ImportCounts,
  problems: Problems,
): Promise<RosterRow[]> {
  const roles = await server.roles({ on });
  const held = new Map<string, number | null>();
  const hidden = new Set<string>();
  for await (const entries of pagesOf(server, { on })) {
    for (const { assignable, role, expiresAt } of entries) {
      const name = nameInFile(role, roles);
      if (name !== role.name) hidden.add(name);
      held.set(joinKey(assignable.ref, name), expiresAt?.getTime() ?? null);
    }
  }
  const nameOf = (name: string): string => {
    const exact = roles.find(({ key }) => key === name) ?? roles.find((role) => role.name === name);
    const meant = hidden.has(name) ? name : (exact ?? findRoleIgnoringCase(roles, name))?.name;
    if (meant !== undefined) return meant;
    const hint = didYouMean(
      name,
      roles.map((role) => role.name),
    );
    throw new RostraError('NOT_FOUND', `There is no role ${quote(name)} on ${on}.${hint}`);
  };

  return [...groupBy(rows, (row) => row.assignable).values()].flatMap((pair) => {
    const wanted = [...dedupeByRole(pair, nameOf, counts, problems)].map(([role, row]) => ({
      ...row,
      role,
      on,
    }));
    const changes = wanted.filter((row) => held.get(joinKey(row.assignable, row.role)) !== row.expiresAt);
    counts.unchanged += wanted.length - changes.length;
    for (const row of changes) counts[held.has(joinKey(row.assignable, row.role)) ? 'changed' : 'added']++;
    // Where the assignment is `replace`, one of these rows would be lost without a word.
    for (const { line, role, assignable } of changes.length > 0 && on !== GLOBAL ? wanted.slice(1) : []) {
      const cause = `Line ${assertDefined(wanted[0]).line} gives ${assignable} another role on ${on}, and a server does not say whether it keeps both. Use --database, or a file for each.`;
      problems.add(line, 'role', role, new RostraError('CONFLICT', cause));
    }
    return changes;
  });
}

/** Page by page, so a write meanwhile may show in some pages and not in others. */
export async function exportThroughServer(
  server: Methods,
  within: string,
  take: (rows: readonly ExportedRow[]) => Promise<void>,
): Promise<void> {
  if (within !== GLOBAL && !(await server.roleable({ ref: within })))
    throw new RostraError('NOT_FOUND', `${within} is not stored.`);
  for await (const entries of pagesOf(server, { within })) {
    const visible = new Map<string, Promise<Role[]>>();
    const rows: ExportedRow[] = [];
    for (const { assignable, role, on, expiresAt } of entries) {
      const roles = role.readOnly ? [role] : await getOrAdd(visible, on, () => server.roles({ on }));
      rows.push({
        assignable: assignable.ref,
        role: nameInFile(role, roles),
        on,
        expiresAt: expiresAt?.getTime() ?? null,
      });
    }
    await take(rows);
  }
}

function nameInFile(role: Role, visible: readonly Role[]): string {
  const meant =
    visible.find(({ key }) => key === role.name) ?? visible.find(({ name }) => name === role.name);
  const isMeant = meant?.name === role.name && meant.owner === role.owner && meant.readOnly === role.readOnly;
  return isMeant ? role.name : hiddenRoleName(role);
}

async function* pagesOf(server: Methods, filter: RosterFilter): AsyncGenerator<RosterEntry[], void> {
  for (let after: string | null = null; ;) {
    const { nodes, pageInfo } = await server.roster(filter, { first: PAGE, after, count: false });
    yield nodes;
    if (!pageInfo.hasNextPage) return;
    after = pageInfo.endCursor;
  }
}
