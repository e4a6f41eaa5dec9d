import { assertDefined } from '../model/collections.js';
import { RostraError } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import type { Activity, Connection } from '../model/results.js';
import { decodeActivity, listActivity, type LogFilter } from '../store/queries/activity.js';
import type { Caller } from '../runtime/caller.js';
import { read } from '../runtime/input/read.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { toConnection, parsePage } from '../runtime/paging.js';
import { OperationContext } from '../runtime/operation-context.js';
import { write } from '../write/write.js';

const READING = 'authz:activity:read';

/** Matches no row: the uid of no scope. */
const NOWHERE = 'ffffffff-ffff-ffff-ffff-ffffffffffff';

/** Admits a caller to the log of a scope, and narrows it to the subtrees where they may read it. */
export async function openLog(
  caller: Caller,
  { within, ...filter }: Parsed<'activity'>,
): Promise<[OperationContext, LogFilter]> {
  const ctx = await OperationContext.open(caller, { scopes: [within] });
  const closed = await ctx.authorizeSubtree(READING, within);
  const scope = ctx.scope(within);
  const subtree =
    within === GLOBAL
      ? undefined
      : { realm: scope.realm.record?.uid ?? NOWHERE, scope: scope.record?.uid ?? NOWHERE };
  return [ctx, { ...filter, subtree, hidden: closed.flatMap(({ record }) => record?.uid ?? []) }];
}

export async function activity(
  caller: Caller,
  input: unknown = {},
  page?: unknown,
): Promise<Connection<Activity>> {
  const asked = read(caller, 'activity', input);
  const pageRequest = parsePage(caller, 'activity', page);
  const [{ sql }, filter] = await openLog(caller, asked);
  return toConnection(
    'activity',
    pageRequest,
    await listActivity(sql, filter, pageRequest),
    ({ key }) => [key],
    decodeActivity,
  );
}

export async function logActivity(caller: Caller, input: unknown): Promise<Activity> {
  const { on, action, ...event } = read(caller, 'logActivity', input);
  const actor = caller.subject ?? event.actor ?? null;
  if (event.actor != null && event.actor !== actor)
    throw new RostraError('FORBIDDEN', 'Only a trusted call may name someone else as actor.');
  const [target, data] = [event.target ?? null, event.data ?? null];
  return write(caller, { action, on: [on] }, (draft) => {
    draft.require(READING, on);
    draft.plan.events.push({ scope: draft.requireStored(on), actor, target, data });
    return () => ({
      id: assertDefined(draft.activityId),
      at: new Date(draft.now),
      actor,
      action,
      kind: 'CUSTOM',
      on,
      target,
      before: null,
      after: data,
    });
  });
}
