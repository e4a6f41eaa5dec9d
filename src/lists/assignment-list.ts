import { badInput } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import type { HoldingsFilter } from '../store/queries/roster.js';
import type { Caller } from '../runtime/caller.js';
import { Workspace } from '../runtime/operation-context.js';

interface Asked {
  readonly on?: string | null | undefined;
  readonly within?: string | null | undefined;
  readonly assignable?: string | null | undefined;
  readonly inherited: boolean;
}

const READING = 'authz:roster:read';

/** Admits a caller to a list of entries or grants, and narrows it to the scopes where they may read those. */
export async function openHoldings(caller: Caller, asked: Asked): Promise<[Workspace, HoldingsFilter]> {
  const { on, assignable, inherited } = asked;
  const within = asked.within ?? GLOBAL;
  if (inherited && on == null) throw badInput('inherited needs on.');
  const workspace = await Workspace.open(caller, { scopes: [on ?? GLOBAL, within] });
  const { now } = workspace;
  if (on == null) {
    const closed = await workspace.closedBelow(READING, within, assignable);
    return [workspace, { now, assignable, within, outside: closed.map(({ ref }) => ref) }];
  }
  workspace.require(READING, on, assignable);
  const scope = workspace.scope(on);
  const scopes = (inherited ? scope.chain : [scope]).filter(
    (each) => each.isWithin(within) && workspace.may(READING, each.ref, assignable),
  );
  return [workspace, { now, assignable, on: scopes.map(({ ref }) => ref) }];
}
