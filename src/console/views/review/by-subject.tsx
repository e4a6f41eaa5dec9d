import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import * as queries from '../../graphql/queries.js';
import type { Access } from '../../graphql/types.js';
import { useSession } from '../../state/context.js';
import type { ScopeInfo } from '../../state/scope-info.js';
import { buildHref } from '../../state/route.js';
import { useCall, useLoad } from '../../state/use-load.js';
import { CheckSubjectField, Filters } from '../../ui/fields.js';
import { Empty, ErrorNotice } from '../../ui/states.js';
import { Paged, Table, usePageArgs } from '../../ui/table.js';
import { RoleBadge, ScopeLink } from '../../ui/text.js';
import { Download } from './download.js';

const PERMISSIONS_SHOWN = 6;
const PERMISSIONS_MORE = 50;

export function BySubject({ scope }: { scope: ScopeInfo }): VNode {
  const { me, route } = useSession();
  const { subject = me } = route.params;
  const within = scope.on;
  return (
    <>
      <div class="toolbar">
        <Filters action="Review">
          <CheckSubjectField scope={scope} subject={subject} />
        </Filters>
        {subject && (
          <Download
            key={subject}
            name={`access of ${subject} in ${within}`}
            header={['subject', 'scope', 'permission', 'roles held there']}
            page={async (execute, after) => {
              const { nodes, pageInfo } = await execute(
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
        <AccessTable subject={subject} within={within} />
      ) : (
        <Empty title="Whose access?">Pick a subject to list all that they can reach, here and below.</Empty>
      )}
    </>
  );
}

function AccessTable({ subject, within }: { subject: string; within: string }): VNode {
  const load = useCall(
    queries.accessOf({ subject, within, permissionsEach: PERMISSIONS_SHOWN }, usePageArgs()),
  );
  return (
    <Paged load={load} empty={<Empty title="No access">{subject} has no permission here or below.</Empty>}>
      {(rows) => (
        <Table
          label={`What ${subject} can reach`}
          rows={rows}
          getKey={({ on }) => on}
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
  const { data, error } = useLoad([opened], async (execute) =>
    opened ? execute(queries.permissionsOf(subject, on)) : null,
  );
  const shown = data?.slice(0, count) ?? access.permissions;
  return (
    <span class="row">
      {shown.map((permission) => (
        <a key={permission} class="chip" href={buildHref('explain', { on, subject, permission })}>
          <code>{permission}</code>
        </a>
      ))}
      {shown.length < permissionCount && (
        <button class="link" onClick={() => setCount(count + PERMISSIONS_MORE)}>
          {(permissionCount - shown.length).toLocaleString()} more
        </button>
      )}
      {error && <ErrorNotice error={error} />}
    </span>
  );
}
