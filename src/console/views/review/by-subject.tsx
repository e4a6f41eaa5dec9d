import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import * as queries from '../../graphql/queries.js';
import type { Access } from '../../graphql/types.js';
import { useSession } from '../../state/context.js';
import type { Place } from '../../state/place.js';
import { hrefOf } from '../../state/route.js';
import { useCall, useLoad } from '../../state/use-load.js';
import { Filters, SubjectField } from '../../ui/fields.js';
import { Empty, Problem } from '../../ui/states.js';
import { Paged, Table, useSlice } from '../../ui/table.js';
import { RoleBadge, ScopeLink } from '../../ui/text.js';
import { Download } from './download.js';

const PERMISSIONS_SHOWN = 6;
const PERMISSIONS_MORE = 50;

export function BySubject({ place }: { place: Place }): VNode {
  const { me, route } = useSession();
  const { subject = me } = route.params;
  const within = place.on;
  return (
    <>
      <div class="toolbar">
        <Filters action="Review">
          <SubjectField
            place={place}
            value={subject}
            required
            readOnly={subject === me && !place.may('authz:decisions:read')}
          />
        </Filters>
        {subject && (
          <Download
            key={subject}
            name={`access of ${subject} in ${within}`}
            header={['subject', 'scope', 'permission', 'roles held there']}
            page={async (ask, after) => {
              const { nodes, pageInfo } = await ask(
                queries.accessOf({ subject, within }, { first: 25, after }),
              );
              const rows = nodes.flatMap(({ on, roles, permissions }) =>
                permissions.map((permission) => [subject, on, permission, roles.join(', ')]),
              );
              return { nodes: rows, pageInfo };
            }}
          />
        )}
      </div>
      {subject ? (
        <Reach subject={subject} within={within} />
      ) : (
        <Empty title="Whose access?">Pick a subject to list all that they can reach, here and below.</Empty>
      )}
    </>
  );
}

function Reach({ subject, within }: { subject: string; within: string }): VNode {
  const load = useCall(queries.accessOf({ subject, within, permissionsEach: PERMISSIONS_SHOWN }, useSlice()));
  return (
    <Paged load={load} empty={<Empty title="No access">{subject} has no permission here or below.</Empty>}>
      {(rows) => (
        <Table
          label={`What ${subject} can reach`}
          rows={rows}
          keyOf={({ on }) => on}
          columns={{
            Scope: ({ on }) => <ScopeLink on={on} />,
            Roles: ({ roles }) => (
              <span class="row">
                {roles.map((name) => (
                  <RoleBadge key={name} role={{ name }} />
                ))}
                {roles.length === 0 && <span class="muted">Grants only</span>}
              </span>
            ),
            Permissions: (access) => <Permissions subject={subject} access={access} />,
          }}
        />
      )}
    </Paged>
  );
}

function Permissions({ subject, access }: { subject: string; access: Access }): VNode {
  const { on, permissionCount } = access;
  const [count, setCount] = useState(PERMISSIONS_SHOWN);
  const opened = count > PERMISSIONS_SHOWN;
  const { data, error } = useLoad([opened], async (ask) =>
    opened ? ask(queries.permissionsOf(subject, on)) : null,
  );
  const shown = data?.slice(0, count) ?? access.permissions;
  return (
    <span class="row">
      {shown.map((permission) => (
        <a key={permission} class="chip" href={hrefOf('explain', { on, subject, permission })}>
          <code>{permission}</code>
        </a>
      ))}
      {shown.length < permissionCount && (
        <button class="link" onClick={() => setCount(count + PERMISSIONS_MORE)}>
          {(permissionCount - shown.length).toLocaleString()} more
        </button>
      )}
      {error && <Problem error={error} />}
    </span>
  );
}
