import { badInput } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import type { Assignable, Removal } from '../model/results.js';
import { findHeld } from '../store/queries/held-rows.js';
import { findAttributes } from '../store/queries/subjects.js';
import type { Caller } from '../runtime/caller.js';
import { refuseUndefined } from '../runtime/input/validators.js';
import { read } from '../runtime/input/read.js';
import { Presenter } from '../runtime/presenter.js';
import { OperationContext } from '../runtime/operation-context.js';
import { write } from '../write/write.js';

export async function assignable(caller: Caller, input: unknown): Promise<Assignable> {
  const { ref } = read(caller, 'ref', input);
  const ctx = await OperationContext.open(caller);
  const attributes = await caller.batched('attributes', ref, async (refs) => {
    const found = await findAttributes(ctx.sql, refs);
    return refs.map((each) => found.get(each) ?? null);
  });
  return new Presenter(ctx).assignable(ref, attributes);
}

export async function updateAssignable(caller: Caller, input: unknown): Promise<Assignable> {
  const { ref, attributes } = read(caller, 'updateAssignable', input);
  return write(caller, { action: 'updateAssignable', on: [GLOBAL] }, async (draft) => {
    draft.require('authz:assignables:write', GLOBAL);
    const before = (await findAttributes(draft.sql, [ref])).get(ref);
    draft.plan.assignables.push({ scope: draft.scope(GLOBAL), ref, before, after: attributes });
    return () => draft.presenter.assignable(ref, attributes);
  });
}

export async function resetAssignable(caller: Caller, input: unknown): Promise<Removal> {
  refuseUndefined(input, 'within');
  const { ref, within, roles, grants } = read(caller, 'resetAssignable', input);
  if (!roles && !grants) throw badInput('With roles and grants both false, there is nothing to reset.');
  return write(caller, { action: 'resetAssignable', on: [within] }, async (draft) => {
    if (roles) await draft.requireThroughout('authz:roster:write', within);
    if (grants) await draft.requireThroughout('authz:grants:write', within);
    draft.requireStored(within);
    const kinds = [...(roles ? ['entries' as const] : []), ...(grants ? ['grants' as const] : [])];
    const removed = await draft.removeAll(await findHeld(draft.sql, { kinds, within, assignables: [ref] }));
    return () => ({ removed });
  });
}
