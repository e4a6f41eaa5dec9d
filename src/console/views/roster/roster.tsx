import type { VNode } from 'preact';
import * as queries from '../../graphql/queries.js';
import type { RosterEntry } from '../../graphql/types.js';
import { useSession } from '../../state/context.js';
import { GLOBAL, isTenant, type ScopeInfo } from '../../state/scope-info.js';
import { useCall, useLoad } from '../../state/use-load.js';
import { useDialog } from '../../ui/dialog.js';
import { Icon } from '../../ui/icon.js';
import { Empty } from '../../ui/states.js';
import { Paged, Table, usePageArgs } from '../../ui/table.js';
import { RoleBadge, Time } from '../../ui/text.js';
import { AssignmentFilters, HeldOn, SubjectLink, useAssignmentFilter } from '../assignments.js';
import { AssignDialog, RevokeDialog } from './dialogs.js';

export function RosterView({ scope }: { scope: ScopeInfo }): VNode {
  const { me, route } = useSession();
  const [dialog, open] = useDialog();
  const filter = useAssignmentFilter(scope);
  const load = useCall(queries.roster(filter, usePageArgs()));
  const canWrite = scope.stored && scope.may('authz:roster:write');
  const offered = useLoad([canWrite], async (execute) =>
    canWrite ? execute(queries.assignableRoles(scope.on, null)) : [],
  );
  const maySuspend = offered.data?.some(({ suspends }) => suspends);

  function actions(entry: RosterEntry): VNode | false {
    const { assignable, role } = entry;
    const about = `${assignable.ref}, ${role.name}`;
    return (
      scope.path.concat({ ref: GLOBAL }).some(({ ref }) => ref === entry.on) &&
      role.level <= scope.level && (
        <span class="actions">
          {maySuspend && !role.suspends && assignable.ref !== me && (
            <button
              aria-label={`Suspend ${about}`}
              onClick={() =>
                open((close) => <AssignDialog scope={scope} suspend={assignable.ref} close={close} />)
              }
            >
              Suspend
            </button>
          )}
          {entry.on === scope.on && (
            <>
              <button
                aria-label={`Change ${about}`}
                onClick={() => open((close) => <AssignDialog scope={scope} entry={entry} close={close} />)}
              >
                Change
              </button>
              <button
                aria-label={`${role.suspends ? 'Lift' : 'Revoke'} ${about}`}
                onClick={() => open((close) => <RevokeDialog entry={entry} close={close} />)}
              >
                {role.suspends ? 'Lift' : 'Revoke'}
              </button>
            </>
          )}
        </span>
      )
    );
  }

  const empty = route.params.subject ? (
    <Empty title="No entry matches">Give the whole ref, such as user:ada.</Empty>
  ) : (
    <Empty title="No roles are held here">
      {canWrite && `Assign one to give access here${isTenant(scope.on) ? ' and to everything inside' : ''}.`}
    </Empty>
  );
  return (
    <>
      <div class="toolbar">
        <AssignmentFilters scope={scope} what="roles" />
        {canWrite && (
          <button
            class="primary"
            onClick={() => open((close) => <AssignDialog scope={scope} close={close} />)}
          >
            <Icon name="plus" /> Assign role
          </button>
        )}
      </div>
      <Paged load={load} empty={empty}>
        {(rows) => (
          <Table
            label="Roster"
            rows={rows}
            getKey={({ on, assignable, role }) => [on, assignable.ref, role.name, role.owner]}
            columns={{
              Subject: ({ assignable }) => <SubjectLink subject={assignable.ref} on={scope.on} />,
              Role: ({ role }) => <RoleBadge role={role} />,
              'Held on': ({ on }) => <HeldOn on={on} scope={scope} view="roster" />,
              Expires: ({ expiresAt }) => <Time at={expiresAt} />,
              Actions: canWrite && actions,
            }}
          />
        )}
      </Paged>
      {dialog}
    </>
  );
}
