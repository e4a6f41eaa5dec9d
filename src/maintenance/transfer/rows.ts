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
  /** Entries that were removed because their scope's type has `assignment: replace`. */
  replaced: number;
  membersAdded: number;
  /** Rows that say the same as an earlier one. */
  duplicates: number;
}

export function emptyCounts(): ImportCounts {
  return { added: 0, changed: 0, unchanged: 0, replaced: 0, membersAdded: 0, duplicates: 0 };
}

/**
 * Returns the name that a file uses for a hidden role. Its plain name would be imported as the outer role.
 */
export function hiddenRoleName(role: { readonly name: string; readonly owner: string }): string {
  return `${STORED_ROLE_MARK}${role.name} of ${role.owner}`;
}

/** Returns the role that has this name in any letter case. Throws `BAD_USER_INPUT` if several do. */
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

/**
 * Returns the first row for each role, from the rows of one assignable on one scope. A later row for the same
 * role is counted as a duplicate, or is a problem if its expiry differs.
 */
export function dedupeByRole<Role>(
  rows: readonly RosterRow[],
  resolveRole: (name: string) => Role,
  counts: ImportCounts,
  problems: Problems,
): Map<Role, RosterRow> {
  const firsts = new Map<Role, RosterRow>();
  for (const row of rows) {
    const role = problems.attempt(row.line, 'role', row.role, () => resolveRole(row.role));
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
