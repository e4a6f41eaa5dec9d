import { assertDefined, unique } from '../../model/collections.js';
import { RostraError, badInput } from '../../model/errors.js';
import { GLOBAL, textProblem } from '../../model/refs.js';
import { preferIndexes } from '../../store/db/cursor.js';
import { countLastingHolders } from '../../store/queries/held-rows.js';
import { createStage, readStage, stage } from '../../store/queries/transfer.js';
import type { Sql } from '../../store/db/sql.js';
import type { Caller } from '../../runtime/caller.js';
import type { Refusal } from '../../write/draft.js';
import { write } from '../../write/write.js';
import { requireOperator } from './operator.js';
import { planRows, type Pair, type Tally } from './plan-rows.js';
import type { Problems } from './problems.js';
import { emptyCounts, type ImportCounts, type RosterRow } from './rows.js';

export interface ImportOptions {
  readonly dryRun?: boolean | undefined;
  readonly addMembers?: boolean | undefined;
  readonly onProgress?: ((done: number, total: number) => void) | undefined;
  /** Rows in one step. */
  readonly batchSize?: number | undefined;
}

type Refused = Refusal & { readonly row: RosterRow };

const BATCH_SIZE = 2500;

class RollBack extends Error {}

/**
 * Assigns a file's rows in one transaction, step by step through `write`. It keeps nothing if there is any problem,
 * those that the source of the rows has added included.
 */
export async function importRoster(
  caller: Caller,
  source: AsyncIterable<readonly RosterRow[]> | Iterable<readonly RosterRow[]>,
  problems: Problems,
  { dryRun = false, addMembers = false, onProgress, batchSize = BATCH_SIZE }: ImportOptions = {},
): Promise<ImportCounts> {
  requireOperator(caller);
  const { store } = caller.runtime;
  const tally = { counts: emptyCounts(), problems };
  try {
    await store.database.transaction(async (sql) => {
      await createStage(sql);
      let total = 0;
      for await (const batch of source) {
        const rows = batch.flatMap((row) => canonical(caller, row, problems) ?? []);
        await stage(sql, rows);
        total += rows.length;
      }

      let done = 0;
      const shortages: Refused[] = [];
      for await (const pairs of inPairs(readStage(sql, addMembers, batchSize))) {
        if (done === 0) await preferIndexes(sql);
        for (const refused of await writeStep(caller, sql, pairs, addMembers, tally)) {
          if (refused.needs) shortages.push(refused);
          else report(refused, problems);
        }
        for (const rows of pairs) done += rows.length;
        onProgress?.(done, total);
      }

      // A later step may have named the successor of a last holder.
      const needs = shortages.map((refused) => assertDefined(refused.needs));
      for (const [index, count] of (await countLastingHolders(sql, needs)).entries())
        if (count < assertDefined(needs[index]).enough) report(assertDefined(shortages[index]), problems);
      if (dryRun || problems.count > 0) throw new RollBack();
    });
  } catch (error) {
    if (!(error instanceof RollBack)) throw error;
  } finally {
    store.writes++;
  }
  return tally.counts;
}

/** Two spellings of one id must sort together. */
function canonical({ runtime }: Caller, row: RosterRow, problems: Problems): RosterRow | undefined {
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

/** Groups sorted rows. The last pair of a batch waits for the next, which may have more of it. */
async function* inPairs(batches: AsyncIterable<RosterRow[]>): AsyncGenerator<Pair[], void> {
  let open: [RosterRow, ...RosterRow[]] | undefined;
  for await (const rows of batches) {
    const pairs: Pair[] = [];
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

function writeStep(
  caller: Caller,
  sql: Sql,
  pairs: readonly Pair[],
  addMembers: boolean,
  tally: Tally,
): Promise<Refused[]> {
  const wanted = pairs.map(([{ assignable, on }]) => [assignable, on] as const);
  const needed = { scopes: unique(wanted.map(([, on]) => on)) };
  // One lock, where one for each tenant could fill PostgreSQL's table of locks. Under it, no plan is made twice.
  return write(
    caller,
    { action: 'importRoster', on: [], needed, everything: true, stepOf: sql },
    async (draft) => {
      const refusals: Refusal[] = (draft.refusals = []);
      await draft.loadPairs(wanted);
      const rows = planRows(draft, pairs, addMembers, tally);
      return () =>
        refusals.map((refusal) => ({ ...refusal, row: assertDefined(rows[assertDefined(refusal.item)]) }));
    },
  );
}

function report({ error, row, needs }: Refused, problems: Problems): void {
  const column = needs ? 'role' : 'assignable';
  const cause = error.message.replace(/ with addMember first\.$/, ' first, or use --add-members.');
  problems.add(row.line, column, row[column], new RostraError(error.code, cause));
}
