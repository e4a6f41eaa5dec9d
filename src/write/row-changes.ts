import type { DefinedRole } from '../engine/defined-role.js';
import type { Scope } from '../engine/scope.js';
import { assertDefined } from '../model/collections.js';
import { foldName } from '../model/names.js';
import type { RoleRow, RoleableRow } from '../store/tables/entities.js';
import type { RowChanges } from '../store/tables/tables.js';
import type { Draft } from './draft.js';
import { buildActivityRows } from './activity-rows.js';

/** Turns a plan into the rows to insert, update and delete, including its rows in the activity log. */
export function buildRowChanges(draft: Draft, action: string): RowChanges {
  const { roleables, roles, permissions, assignables, apiKeys } = draft.plan;
  const [entries, grants, members] = [
    [...draft.plan.entries.values()],
    [...draft.plan.grants.values()],
    [...draft.plan.members.values()],
  ];
  const listRemoved = <Before>(
    changes: readonly { before: Before | undefined; after: unknown }[],
  ): Before[] =>
    changes.flatMap(({ before, after }) => (after === undefined && before !== undefined ? [before] : []));
  const toMemberRow = ({ scope, assignable }: (typeof members)[number]) => ({
    tenant: scope.ref,
    assignable,
  });
  const permissionRows = (isNew: boolean) =>
    permissions.flatMap(({ scope, before, after }) =>
      after && isNew === (!before || foldName(before.name) !== foldName(after.name))
        ? { ...after, owner: scope.ref, folded: foldName(after.name) }
        : [],
    );
  return {
    // New rows are not upserts, so that the loser of a race for a ref or a name fails instead of overwriting.
    inserts: {
      Roleable: roleables.flatMap(({ before, after }) => (after && !before ? toRoleableRow(after) : [])),
      Member: members.filter(({ after }) => after).map(toMemberRow),
      Permission: permissionRows(true),
      Role: roles.flatMap(({ before, after }) => (after && !before ? toRoleRow(after) : [])),
      RosterEntry: entries.flatMap(({ before, after }) => (after && !before ? after : [])),
      ApiKey: apiKeys.flatMap(({ after }) => after ?? []),
      Activity: buildActivityRows(draft, action),
    },
    upserts: {
      Roleable: roleables.flatMap(({ before, after, moved = [] }) =>
        after && before ? [after, ...moved].map(toRoleableRow) : [],
      ),
      Assignable: assignables.flatMap(({ ref, after }) => (after ? { ref, attributes: after } : [])),
      Permission: permissionRows(false),
      Role: roles.flatMap(({ before, after }) => (after && before ? toRoleRow(after) : [])),
      RosterEntry: entries.flatMap(({ before, after }) => (after && before && after !== before ? after : [])),
      DirectGrant: grants.flatMap(({ after }) => after ?? []),
    },
    deletes: {
      Roleable: listRemoved(roleables).map(({ ref }) => ({ ref })),
      Assignable: assignables.filter(({ after }) => !after).map(({ ref }) => ({ ref })),
      Member: members.filter(({ after }) => !after).map(toMemberRow),
      Permission: permissions.flatMap(({ scope, before, after }) =>
        before && (!after || foldName(after.name) !== foldName(before.name))
          ? { owner: scope.ref, folded: foldName(before.name) }
          : [],
      ),
      Role: listRemoved(roles).map(({ id }) => ({ id })),
      RosterEntry: listRemoved(entries).map(({ scope, assignable, role }) => ({ scope, assignable, role })),
      DirectGrant: listRemoved(grants),
      ApiKey: listRemoved(apiKeys).map(({ id }) => ({ id })),
    },
  };
}

function toRoleableRow(scope: Scope): RoleableRow {
  const { ref, uid, path, attributes, slug, name } = assertDefined(scope.record);
  return { ref, uid, parent: assertDefined(scope.parent).ref, path, attributes, slug, name };
}

export function toRoleRow({ id, owner, spec }: DefinedRole): RoleRow {
  return { ...spec, id, owner, folded: foldName(spec.name) };
}
