import { authorizeLog } from '../lists/activity.js';
import { subscribeToChanges } from '../lists/changes.js';
import { assertDefined } from '../model/collections.js';
import { RostraError } from '../model/errors.js';
import { parseInput } from '../runtime/input/schemas.js';
import { toConnection } from '../runtime/paging.js';
import { decodeActivity, listActivity } from '../store/queries/activity.js';
import { write } from '../write/write.js';
import { defineOperations } from './define.js';
import { SCOPE_NOT_FOUND } from './shared-errors.js';

export const activityOperations = defineOperations({
  activity: {
    example: { within: 'tenant:acme', target: 'user:ada' },
    optionalInput: true,
    cursor: 'activity',
    async run({ caller, input, page }) {
      const [{ sql }, filter] = await authorizeLog(caller, input);
      return toConnection(page, await listActivity(sql, filter, page), ({ key }) => [key], decodeActivity);
    },
  },

  changes: {
    optionalInput: true,
    run: ({ caller, input, page }) =>
      subscribeToChanges(caller, input, parseInput(caller, 'resume', page ?? {}).after),
  },

  logActivity: {
    example: { on: 'tenant:acme', action: 'report.exported', data: { rows: 120 } },
    throws: SCOPE_NOT_FOUND,
    run({ caller, input }) {
      const { on, action } = input;
      const actor = caller.subject ?? input.actor ?? null;
      if (input.actor != null && input.actor !== actor)
        throw new RostraError('FORBIDDEN', 'Only a trusted call may name someone else as actor.');
      const [target, data] = [input.target ?? null, input.data ?? null];
      return write(caller, { action, on: [on] }, (draft) => {
        draft.require('authz:activity:read', on);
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
    },
  },
});
