import { WriteError, findLastHolderViolations, ensure, requireNoCycle } from './rules.js';
import { stateAt, type State } from './state.js';
import * as definitions from './write-definitions.js';
import * as assignments from './write-assignments.js';
import * as tree from './write-tree.js';

export interface Call {
  method: string;
  input: any;
  /** The subject whose session makes the call. Without one, the call is trusted. */
  as?: string;
}

const WRITES: Record<string, (s: State, input: any) => unknown> = {
  ...assignments,
  ...definitions,
  createTenant: tree.create,
  updateTenant: tree.update,
  deleteTenant: tree.remove,
  createRoleable: tree.create,
  updateRoleable: tree.update,
  deleteRoleable: tree.remove,
};

/** Splits a call into single calls. A bulk call does the same as its items in order. */
export function splitCall({ method, input }: Call): [string, any[]] {
  return Array.isArray(input) ? [method.slice(0, -1), input] : [method, [input]];
}

/**
 * Returns the state after a call, or the reason why it is refused. It validates the data, but not the caller.
 */
export function write(before: State, call: Call): State | WriteError {
  const s = { ...structuredClone({ ...before, policy: null }), policy: before.policy };
  const [method, items] = splitCall(call);
  try {
    for (const item of items)
      WRITES[method]!(s, {
        ...item,
        ...(call.as && /^create(Tenant|Roleable)/.test(method) && { as: call.as }),
      });
    const after = stateAt(s, s.now);
    requireNoCycle(after);
    ensure(findLastHolderViolations(before, after).length === 0, 'LAST_HOLDER');
    return after;
  } catch (error) {
    if (error instanceof WriteError) return error;
    throw error;
  }
}
