import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { getOrAdd, groupBy } from '../../model/collections.js';
import type { Finding, FindingKind } from '../../model/results.js';
import { pendingMigrations } from '../../store/migrate.js';
import { listRenames } from '../../store/queries/renames.js';
import type { Sql } from '../../store/db/sql.js';
import { describeRename, finishableRenames, pendingRenames } from '../../write/renames/renames.js';

const WARNINGS: readonly FindingKind[] = ['HIDDEN_NAME', 'TOO_FEW_HOLDERS', 'UNFINISHED_RENAME'];
const MAX_PER_KIND = 100;
const MAX_EXAMPLES = 5;

/**
 * Collects the doctor's findings. Those with the same message are merged into one, with a count and examples.
 */
export class Findings {
  readonly #byMessage = new Map<string, Omit<Finding, 'count'> & { count: number }>();

  add(kind: FindingKind, message: string, found: string | Pick<Finding, 'count' | 'examples'>): void {
    const { count, examples } = typeof found === 'string' ? { count: 1, examples: [found] } : found;
    const severity: Finding['severity'] = WARNINGS.includes(kind) ? 'WARNING' : 'FAULT';
    const finding = getOrAdd(this.#byMessage, message, () => ({
      kind,
      severity,
      message,
      count: 0,
      examples: [],
    }));
    finding.count += count;
    finding.examples.push(...examples.slice(0, MAX_EXAMPLES - finding.examples.length));
  }

  /** Returns at most `MAX_PER_KIND` findings of each kind, with faults before warnings. */
  list(): Finding[] {
    return [...groupBy(this.#byMessage.values(), ({ kind }) => kind).values()]
      .flatMap((findings) => findings.slice(0, MAX_PER_KIND))
      .sort((a, b) => Number(a.severity === 'WARNING') - Number(b.severity === 'WARNING'));
  }
}

/**
 * Adds a finding for each migration or rename that `rostra migrate` has yet to apply or finish. It takes a
 * bare connection, because Rostra may be unable to open while one is pending.
 */
export async function checkPendingMigrations(
  sql: Sql,
  schema: string,
  policy: CompiledPolicy,
  findings: Findings,
): Promise<void> {
  const migrations = await pendingMigrations(sql, schema);
  for (const name of migrations) {
    findings.add('PENDING_MIGRATION', 'The database lacks migrations. Run "rostra migrate".', name);
  }
  if (migrations.length > 0) return;
  const stored = await listRenames(sql);
  for (const rename of pendingRenames(policy, stored)) {
    const message = 'The database lacks some of the policy\'s renames. Run "rostra migrate".';
    findings.add('PENDING_RENAME', message, describeRename(rename));
  }
  for (const rename of finishableRenames(policy, stored)) {
    const message =
      'Renames that this policy does not declare keep data under two names. Once no other version of the policy runs, run "rostra migrate --finish-renames".';
    findings.add('UNFINISHED_RENAME', message, describeRename(rename));
  }
}
