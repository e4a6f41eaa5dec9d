import { badInput } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import type { AssignmentFilter } from '../store/queries/roster.js';
import type { Caller } from '../runtime/caller.js';
import { OperationContext } from '../runtime/operation-context.js';

interface Asked {
  readonly on?: string | null | undefined;
  readonly within?: string | null | undefined;
  readonly assignable?: string | null | undefined;
  readonly inherited: boolean;
}

const READING = 'authz:roster:read';

/** Admits a caller to a list of entries or grants, and narrows it to the scopes where they may read those. */
export async function openAssignmentList(
  caller: Caller,
  asked: Asked,
): Promise<[OperationContext, AssignmentFilter]> {
  const { on, assignable, inherited } = asked;
  const within = asked.within ?? GLOBAL;
  if (inherited && on == null) throw badInput('inherited needs on.');
  const ctx = await OperationContext.open(caller, { scopes: [on ?? GLOBAL, within] });
  const { now } = ctx;
  if (on == null) {
    const closed = await ctx.authorizeSubtree(READING, within, assignable);
    return [ctx, { now, assignable, within, outside: closed.map(({ ref }) => ref) }];
  }
  ctx.require(READING, on, assignable);
  const scope = ctx.scope(on);
  const scopes = (inherited ? scope.chain : [scope]).filter(
    (each) => each.isWithin(within) && ctx.hasPermission(READING, each.ref, assignable),
  );
  return [ctx, { now, assignable, on: scopes.map(({ ref }) => ref) }];
}
