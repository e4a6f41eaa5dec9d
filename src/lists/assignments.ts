/* What the lists of roster entries and of grants share. */
import { badInput } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import type { Caller } from '../runtime/caller.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { OperationContext } from '../runtime/operation-context.js';
import type { AssignmentFilter } from '../store/queries/roster.js';

const ROSTER_READ = 'authz:roster:read';

/** Authorizes a list of entries or grants, and narrows its filter to the scopes where the caller may read them. */
export async function authorizeAssignmentList(
  caller: Caller,
  input: Pick<Parsed<'roster'>, 'on' | 'within' | 'assignable' | 'inherited'>,
): Promise<[OperationContext, AssignmentFilter]> {
  const { on, assignable, inherited } = input;
  const within = input.within ?? GLOBAL;
  if (inherited && on == null) throw badInput('inherited needs on.');
  const ctx = await OperationContext.open(caller, { scopes: [on ?? GLOBAL, within] });
  const { now } = ctx;
  if (on == null) {
    const excluded = await ctx.authorizeSubtree(ROSTER_READ, within, assignable);
    return [ctx, { now, assignable, within, outside: excluded.map(({ ref }) => ref) }];
  }
  ctx.require(ROSTER_READ, on, assignable);
  const scope = ctx.scope(on);
  const scopes = (inherited ? scope.chain : [scope]).filter(
    (each) => each.isWithin(within) && ctx.hasPermission(ROSTER_READ, each.ref, assignable),
  );
  return [ctx, { now, assignable, on: scopes.map(({ ref }) => ref) }];
}
