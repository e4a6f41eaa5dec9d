import { RostraError, listSome, quote } from '../../model/errors.js';
import { STORED_ROLE_MARK, foldName } from '../../model/names.js';
import type { StagedRow } from '../../store/queries/transfer.js';
import type { Problems } from './problems.js';

export type RosterRow = StagedRow;

export interface ImportCounts {
  added: number;
  /** Entries whose expiry changed. */
  changed: number;
  unchanged: number;
  /** Entries that made way, where a type's assignment is `replace`. */
  replaced: number;
  membersAdded: number;
  /** Rows that say the same as an earlier one. */
  duplicates: number;
}

export function emptyCounts(): ImportCounts {
  return { added: 0, changed: 0, unchanged: 0, replaced: 0, membersAdded: 0, duplicates: 0 };
}

/** How a file names a role that an outer one hides. Its bare name would import as the outer role. */
export function hiddenRoleName(role: { readonly name: string; readonly owner: string }): string {
  return `${STORED_ROLE_MARK}${role.name} of ${role.owner}`;
}

/** The one role that has this name in some letter case. */
export function findRoleIgnoringCase<Role extends { readonly name: string }>(
  roles: readonly Role[],
  name: string,
): Role | undefined {
  const folded = foldName(name);
  const matches = roles.filter((role) => foldName(role.name) === folded);
  if (matches.length < 2) return matches[0];
  const names = listSome(matches.map((role) => quote(role.name)));
  throw new RostraError('BAD_USER_INPUT', `It could mean any of ${names}. Write the name in its own case.`);
}

/** Of one assignable's rows on one scope, the first for each role. A later one must agree with it. */
export function dedupeByRole<Role>(
  rows: readonly RosterRow[],
  roleOf: (name: string) => Role,
  counts: ImportCounts,
  problems: Problems,
): Map<Role, RosterRow> {
  const firsts = new Map<Role, RosterRow>();
  for (const row of rows) {
    const role = problems.attempt(row.line, 'role', row.role, () => roleOf(row.role));
    if (role === undefined) continue;
    const first = firsts.get(role);
    if (first === undefined) firsts.set(role, row);
    else if (first.expiresAt === row.expiresAt) counts.duplicates++;
    else {
      const value = row.expiresAt === null ? '' : new Date(row.expiresAt).toISOString();
      const cause = `Line ${first.line} gives ${row.assignable} the same role on ${row.on} with another expiry.`;
      problems.add(row.line, 'expiresAt', value, new RostraError('CONFLICT', cause));
    }
  }
  return firsts;
}
