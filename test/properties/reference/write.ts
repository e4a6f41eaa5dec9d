import { Refusal, lostHolders, need, needNoCycle } from './rules.js';
import { at, type State } from './state.js';
import * as definitions from './write-definitions.js';
import * as holdings from './write-holdings.js';
import * as tree from './write-tree.js';

export interface Call {
  method: string;
  input: any;
  /** Whose session makes it. Without one it is trusted. */
  as?: string;
}

const WRITES: Record<string, (s: State, input: any) => unknown> = {
  ...holdings,
  ...definitions,
  createTenant: tree.create,
  updateTenant: tree.update,
  deleteTenant: tree.remove,
  createRoleable: tree.create,
  updateRoleable: tree.update,
  deleteRoleable: tree.remove,
};

/** A call as single ones: a bulk call is its items in order. */
export function itemsOf({ method, input }: Call): [string, any[]] {
  return Array.isArray(input) ? [method.slice(0, -1), input] : [method, [input]];
}

/** The state after a call, or why it is refused. It judges the data, and not who is calling. */
export function write(before: State, call: Call): State | Refusal {
  const s = { ...structuredClone({ ...before, policy: null }), policy: before.policy };
  const [method, items] = itemsOf(call);
  try {
    for (const item of items)
      WRITES[method]!(s, {
        ...item,
        ...(call.as && /^create(Tenant|Roleable)/.test(method) && { as: call.as }),
      });
    const after = at(s, s.now);
    needNoCycle(after);
    need(lostHolders(before, after).length === 0, 'LAST_HOLDER');
    return after;
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
