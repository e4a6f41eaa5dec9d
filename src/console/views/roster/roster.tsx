import type { VNode } from 'preact';
import * as queries from '../../graphql/queries.js';
import type { Entry } from '../../graphql/types.js';
import { useSession } from '../../state/context.js';
import { GLOBAL, isTenant, type Place } from '../../state/place.js';
import { useCall, useLoad } from '../../state/use-load.js';
import { useDialog } from '../../ui/dialog.js';
import { Icon } from '../../ui/icon.js';
import { Empty } from '../../ui/states.js';
import { Paged, Table, useSlice } from '../../ui/table.js';
import { RoleBadge, Time } from '../../ui/text.js';
import { HeldOn, HoldingFilters, SubjectLink, useHoldingFilter } from '../holdings.js';
import { AssignDialog, RevokeDialog } from './dialogs.js';

export function RosterView({ place }: { place: Place }): VNode {
  const { me, route } = useSession();
  const [dialog, open] = useDialog();
  const filter = useHoldingFilter(place);
  const load = useCall(queries.roster(filter, useSlice()));
  const writes = place.stored && place.may('authz:roster:write');
  const offered = useLoad([writes], async (ask) =>
    writes ? ask(queries.assignableRoles(place.on, null)) : [],
  );
  const maySuspend = offered.data?.some(({ suspends }) => suspends);

  function actions(entry: Entry): VNode | false {
    const { assignable, role } = entry;
    const about = `${assignable.ref}, ${role.name}`;
    return (
      place.path.concat({ ref: GLOBAL }).some(({ ref }) => ref === entry.on) &&
      role.level <= place.level && (
        <span class="actions">
          {maySuspend && !role.suspends && assignable.ref !== me && (
            <button
              aria-label={`Suspend ${about}`}
              onClick={() =>
                open((close) => <AssignDialog place={place} suspend={assignable.ref} close={close} />)
              }
            >
              Suspend
            </button>
          )}
          {entry.on === place.on && (
            <>
              <button
                aria-label={`Change ${about}`}
                onClick={() => open((close) => <AssignDialog place={place} entry={entry} close={close} />)}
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
      {writes && `Assign one to give access here${isTenant(place.on) ? ' and to everything inside' : ''}.`}
    </Empty>
  );
  return (
    <>
      <div class="toolbar">
        <HoldingFilters place={place} what="roles" />
        {writes && (
          <button
            class="primary"
            onClick={() => open((close) => <AssignDialog place={place} close={close} />)}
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
            keyOf={({ on, assignable, role }) => [on, assignable.ref, role.name, role.owner]}
            columns={{
              Subject: ({ assignable }) => <SubjectLink subject={assignable.ref} on={place.on} />,
              Role: ({ role }) => <RoleBadge role={role} />,
              'Held on': ({ on }) => <HeldOn on={on} place={place} view="roster" />,
              Expires: ({ expiresAt }) => <Time at={expiresAt} />,
              Actions: writes && actions,
            }}
          />
        )}
      </Paged>
      {dialog}
    </>
  );
}
