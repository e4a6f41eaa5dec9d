import type { VNode } from 'preact';
import type { Connection, PageArgs } from '../../graphql/call.js';
import * as queries from '../../graphql/queries.js';
import type { Decision } from '../../graphql/types.js';
import { useSession } from '../../state/context.js';
import type { ScopeInfo } from '../../state/scope-info.js';
import { buildHref } from '../../state/route.js';
import { useLoad, type Execute } from '../../state/use-load.js';
import { Filters, PermissionField, TextField } from '../../ui/fields.js';
import { Empty } from '../../ui/states.js';
import { Paged, Table, usePageArgs } from '../../ui/table.js';
import { Ref, RoleBadge, ScopeLink } from '../../ui/text.js';
import { SubjectLink } from '../assignments.js';
import { Download } from './download.js';

interface SubjectsQuery {
  permission: string;
  on: string;
  type: string;
}

interface PermittedSubject {
  subject: string;
  source: NonNullable<Decision['source']>;
  explanation: string;
}

async function loadPermittedSubjects(
  execute: Execute,
  subjectsQuery: SubjectsQuery,
  pageArgs: PageArgs,
): Promise<Connection<PermittedSubject>> {
  const { permission, on } = subjectsQuery;
  const { nodes, pageInfo } = await execute(queries.subjectsWith(subjectsQuery, pageArgs));
  const checks = nodes.map(({ ref }) => ({ subject: ref, permission, on }));
  const decisions = checks.length > 0 ? await execute(queries.checkMany(checks)) : [];
  // Someone may have lost the permission between the two requests.
  const permitted = checks.flatMap(({ subject }, index) => {
    const { allowed, source, explanation = '' } = decisions[index] ?? {};
    return allowed && source ? [{ subject, source, explanation }] : [];
  });
  return { nodes: permitted, pageInfo };
}

export function ByPermission({ scope }: { scope: ScopeInfo }): VNode {
  const { permission, type = 'user' } = useSession().route.params;
  const { on } = scope;
  return (
    <>
      <div class="toolbar">
        <Filters action="Review" keep={{ by: 'permission' }}>
          <PermissionField scope={scope} value={permission} required />
          <TextField
            label="Type of subject"
            name="type"
            value={type}
            options={['user', 'service']}
            required
          />
        </Filters>
        {permission && (
          <Download
            key={JSON.stringify([permission, type])}
            name={`holders of ${permission} on ${on}`}
            header={['subject', 'scope', 'permission', 'role', 'held on', 'through', 'explanation']}
            page={async (execute, after) => {
              const { nodes, pageInfo } = await loadPermittedSubjects(
                execute,
                { permission, on, type },
                { first: 500, after },
              );
              const rows = nodes.map(({ subject, source, explanation }) => {
                return [
                  subject,
                  on,
                  permission,
                  source.role ?? '',
                  source.on,
                  source.via.join(', '),
                  explanation,
                ];
              });
              return { nodes: rows, pageInfo };
            }}
          />
        )}
      </div>
      {permission ? (
        <PermittedSubjects permission={permission} on={on} type={type} />
      ) : (
        <Empty title="Which permission?">
          Pick one to list everyone who holds it here, with groups expanded.
        </Empty>
      )}
    </>
  );
}

function PermittedSubjects(subjectsQuery: SubjectsQuery): VNode {
  const { permission, on, type } = subjectsQuery;
  const pageArgs = usePageArgs();
  const load = useLoad([subjectsQuery, pageArgs], (execute) =>
    loadPermittedSubjects(execute, subjectsQuery, pageArgs),
  );
  const empty = (
    <Empty title="Nobody holds it">
      No {type} has {permission} here.
    </Empty>
  );
  return (
    <Paged load={load} empty={empty}>
      {(rows) => (
        <Table
          label={`Who holds ${permission}`}
          rows={rows}
          getKey={({ subject }) => subject}
          columns={{
            Subject: ({ subject }) => <SubjectLink subject={subject} on={on} />,
            By: ({ source: { role } }) =>
              role === null ? <span class="badge">Grant</span> : <RoleBadge role={{ name: role }} />,
            'Held on': ({ source }) => <ScopeLink on={source.on} />,
            Through: ({ source: { via } }) => (
              <span class="row">
                {via.map((group) => (
                  <Ref key={group} value={group} />
                ))}
                {via.length === 0 && <span class="muted">Directly</span>}
              </span>
            ),
            Actions: ({ subject }) => (
              <span class="actions">
                <a
                  class="button"
                  aria-label={`Explain ${subject}`}
                  href={buildHref('explain', { on, subject, permission })}
                >
                  Explain
                </a>
              </span>
            ),
          }}
        />
      )}
    </Paged>
  );
}
