import { assertDefined, unique } from '../../model/collections.js';
import { RostraError, badInput } from '../../model/errors.js';
import { GLOBAL, textProblem } from '../../model/refs.js';
import { preferIndexes } from '../../store/db/cursor.js';
import { countLastingHolders } from '../../store/queries/held-rows.js';
import { createStage, readStage, stage } from '../../store/queries/transfer.js';
import type { Sql } from '../../store/db/sql.js';
import type { Caller } from '../../runtime/caller.js';
import type { RuleViolation } from '../../write/draft.js';
import { write } from '../../write/write.js';
import { requireOperator } from './operator.js';
import { planRows, type PairRows, type ImportReport } from './plan-rows.js';
import type { Problems } from './problems.js';
import { emptyCounts, type ImportCounts, type RosterRow } from './rows.js';

export interface ImportOptions {
  /** Checks and counts everything, and then rolls back. */
  readonly dryRun?: boolean | undefined;
  /** Adds an assignable to a row's tenant if it is not yet a member of that tenant or of one above it. */
  readonly addMembers?: boolean | undefined;
  /** Called after each batch, with numbers of rows. */
  readonly onProgress?: ((done: number, total: number) => void) | undefined;
  /** How many rows are read for one write. */
  readonly batchSize?: number | undefined;
}

type RowSource = AsyncIterable<readonly RosterRow[]> | Iterable<readonly RosterRow[]>;
type RowViolation = RuleViolation & { readonly row: RosterRow };

const BATCH_SIZE = 2500;

/** Thrown to roll the transaction back. It never reaches the caller. */
class RollBack extends Error {}

/**
 * Assigns the roles in a file's rows, all in one transaction. The rows first go into a temporary table, which
 * sorts them, and then through `write` in batches, so that every rule applies. Nothing is kept if `problems`
 * has any problem at the end, even one that `source` added.
 */
export async function importRoster(
  caller: Caller,
  source: RowSource,
  problems: Problems,
  { dryRun = false, addMembers = false, onProgress, batchSize = BATCH_SIZE }: ImportOptions = {},
): Promise<ImportCounts> {
  requireOperator(caller);
  const { store } = caller.runtime;
  const report = { counts: emptyCounts(), problems };
  try {
    await store.database.transaction(async (sql) => {
      const total = await stageRows(caller, sql, source, problems);
      let done = 0;
      const shortages: RowViolation[] = [];
      for await (const pairs of groupIntoPairs(readStage(sql, addMembers, batchSize))) {
        if (done === 0) await preferIndexes(sql);
        for (const violation of await writeBatch(caller, sql, pairs, addMembers, report)) {
          if (violation.requiredHolders) shortages.push(violation);
          else reportViolation(violation, problems);
        }
        for (const rows of pairs) done += rows.length;
        onProgress?.(done, total);
      }
      await reportRemainingShortages(sql, shortages, problems);
      if (dryRun || problems.count > 0) throw new RollBack();
    });
  } catch (error) {
    if (!(error instanceof RollBack)) throw error;
  } finally {
    store.writes++;
  }
  return report.counts;
}

/** Copies the valid rows into the temporary table, and returns how many there are. */
async function stageRows(caller: Caller, sql: Sql, source: RowSource, problems: Problems): Promise<number> {
  await createStage(sql);
  let total = 0;
  for await (const batch of source) {
    const rows = batch.flatMap((row) => normalizeRow(caller, row, problems) ?? []);
    await stage(sql, rows);
    total += rows.length;
  }
  return total;
}

/**
 * Counts holders again at the end, because a later batch may have replaced a last holder that one removed.
 */
async function reportRemainingShortages(
  sql: Sql,
  shortages: readonly RowViolation[],
  problems: Problems,
): Promise<void> {
  const required = shortages.map((violation) => assertDefined(violation.requiredHolders));
  for (const [index, count] of (await countLastingHolders(sql, required)).entries())
    if (count < assertDefined(required[index]).enough)
      reportViolation(assertDefined(shortages[index]), problems);
}

/**
 * Validates a row, and gives its refs their canonical spelling, so that two spellings of one id sort
 * together. Returns undefined if it has added a problem.
 */
function normalizeRow({ runtime }: Caller, row: RosterRow, problems: Problems): RosterRow | undefined {
  const { line } = row;
  const ref = (column: 'assignable' | 'on') =>
    problems.attempt(line, column, row[column], () => runtime.policy.parseRef(row[column]));
  const [assignable, on] = [ref('assignable'), ref('on')];
  const roleProblem = textProblem(row.role, 500);
  if (roleProblem) problems.add(line, 'role', row.role, badInput(`The name ${roleProblem}.`));
  if (assignable === GLOBAL) problems.add(line, 'assignable', GLOBAL, badInput('It must be type:id.'));
  else if (assignable && on && !roleProblem) return { ...row, assignable, on };
  return undefined;
}

/**
 * Groups sorted rows by scope and assignable. A batch's last pair is held back, as the next batch may
 * continue it.
 */
async function* groupIntoPairs(batches: AsyncIterable<RosterRow[]>): AsyncGenerator<PairRows[], void> {
  let open: [RosterRow, ...RosterRow[]] | undefined;
  for await (const rows of batches) {
    const pairs: PairRows[] = [];
    for (const row of rows) {
      if (open?.[0].on === row.on && open[0].assignable === row.assignable) open.push(row);
      else {
        if (open) pairs.push(open);
        open = [row];
      }
    }
    if (pairs.length > 0) yield pairs;
  }
  if (open) yield [[...open]];
}

function writeBatch(
  caller: Caller,
  sql: Sql,
  pairs: readonly PairRows[],
  addMembers: boolean,
  report: ImportReport,
): Promise<RowViolation[]> {
  const wanted = pairs.map(([{ assignable, on }]) => [assignable, on] as const);
  const needed = { scopes: unique(wanted.map(([, on]) => on)) };
  // It takes the one lock on everything, because a lock for each tenant could fill PostgreSQL's lock table.
  // With that lock, `write` never plans twice, so nothing is counted twice.
  return write(
    caller,
    { action: 'importRoster', on: [], needed, everything: true, withinTransaction: sql },
    async (draft) => {
      const violations: RuleViolation[] = (draft.violations = []);
      await draft.loadPairs(wanted);
      const rows = planRows(draft, pairs, addMembers, report);
      return () =>
        violations.map((violation) => ({
          ...violation,
          row: assertDefined(rows[assertDefined(violation.item)]),
        }));
    },
  );
}

function reportViolation({ error, row, requiredHolders }: RowViolation, problems: Problems): void {
  const column = requiredHolders ? 'role' : 'assignable';
  const cause = error.message.replace(/ with addMember first\.$/, ' first, or use --add-members.');
  problems.add(row.line, column, row[column], new RostraError(error.code, cause));
}
