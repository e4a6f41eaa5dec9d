import type { Scope } from '../engine/scope.js';
import { toRoleableConnection } from '../lists/roleables.js';
import { only } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import type { Roleable } from '../model/results.js';
import { Items } from '../runtime/input/items.js';
import { OperationContext } from '../runtime/operation-context.js';
import { Presenter } from '../runtime/presenter.js';
import { requireVisible } from '../runtime/visibility.js';
import { listRoleables } from '../store/queries/tree.js';
import type { Draft } from '../write/draft.js';
import { createNodes } from '../write/tree/create.js';
import { deleteNode } from '../write/tree/delete.js';
import { updateNode } from '../write/tree/update.js';
import { defineOperations } from './define.js';
import { CREATE_NODE_ERRORS, DELETE_NODE_ERRORS, UPDATE_NODE_ERRORS } from './shared-errors.js';

const toResult = (draft: Draft, scope: Scope): Roleable => draft.presenter.roleable(scope, true);

export const roleableOperations = defineOperations({
  roleable: {
    example: { ref: 'project:42' },
    inputType: 'RefInput',
    async run({ caller, input: { ref } }) {
      const ctx = await OperationContext.open(caller, { scopes: [ref] });
      const scope = ctx.scope(ref);
      await requireVisible(ctx, scope);
      return scope.record && new Presenter(ctx).roleable(scope);
    },
  },

  roleables: {
    example: { within: 'tenant:acme', type: 'project' },
    optionalInput: true,
    cursor: 'ref',
    async run({ caller, input: { within, ...filter }, page }) {
      const top = filter.parent ?? within ?? GLOBAL;
      const ctx = await OperationContext.open(caller, { scopes: [top] });
      const outside = (await ctx.authorizeSubtree('authz:roster:read', top)).map(({ ref }) => ref);
      const region = [[within ?? GLOBAL]];
      return toRoleableConnection(
        ctx,
        page,
        await listRoleables(ctx.sql, { ...filter, region, outside }, page),
      );
    },
  },

  createRoleable: {
    example: { ref: 'project:43', parent: 'tenant:acme', attributes: { archived: false } },
    throws: CREATE_NODE_ERRORS,
    run: ({ name, caller, input }) => createNodes(caller, name, Items.one(input), toResult).then(only),
  },

  createRoleables: {
    throws: CREATE_NODE_ERRORS,
    run: ({ name, caller, input }) => createNodes(caller, name, input, toResult),
  },

  updateRoleable: {
    example: { ref: 'project:42', attributes: { archived: true } },
    throws: UPDATE_NODE_ERRORS,
    run: ({ name, caller, input }) => updateNode(caller, name, input, toResult),
  },

  deleteRoleable: {
    example: { ref: 'project:42' },
    throws: DELETE_NODE_ERRORS,
    run: ({ name, caller, input }) => deleteNode(caller, name, input.ref),
  },
});
