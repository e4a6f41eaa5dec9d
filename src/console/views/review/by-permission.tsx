import type { VNode } from 'preact';
import type { Page, Slice } from '../../graphql/call.js';
import * as queries from '../../graphql/queries.js';
import type { Decision } from '../../graphql/types.js';
import { useSession } from '../../state/context.js';
import type { Place } from '../../state/place.js';
import { hrefOf } from '../../state/route.js';
import { useLoad, type Ask } from '../../state/use-load.js';
import { Filters, PermissionField, TextField } from '../../ui/fields.js';
import { Empty } from '../../ui/states.js';
import { Paged, Table, useSlice } from '../../ui/table.js';
import { Ref, RoleBadge, ScopeLink } from '../../ui/text.js';
import { SubjectLink } from '../holdings.js';
import { Download } from './download.js';

interface Question {
  permission: string;
  on: string;
  type: string;
}

interface Holder {
  subject: string;
  source: NonNullable<Decision['source']>;
  explanation: string;
}

async function loadHolders(ask: Ask, question: Question, slice: Slice): Promise<Page<Holder>> {
  const { permission, on } = question;
  const { nodes, pageInfo } = await ask(queries.subjectsWith(question, slice));
  const asked = nodes.map(({ ref }) => ({ subject: ref, permission, on }));
  const decisions = asked.length > 0 ? await ask(queries.checkMany(asked)) : [];
  // Someone may have lost the permission between the two requests.
  const holders = asked.flatMap(({ subject }, index) => {
    const { allowed, source, explanation = '' } = decisions[index] ?? {};
    return allowed && source ? [{ subject, source, explanation }] : [];
  });
  return { nodes: holders, pageInfo };
}

export function ByPermission({ place }: { place: Place }): VNode {
  const { permission, type = 'user' } = useSession().route.params;
  const { on } = place;
  return (
    <>
      <div class="toolbar">
        <Filters action="Review" keep={{ by: 'permission' }}>
          <PermissionField place={place} value={permission} required />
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
            page={async (ask, after) => {
              const { nodes, pageInfo } = await loadHolders(
                ask,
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
        <Holders permission={permission} on={on} type={type} />
      ) : (
        <Empty title="Which permission?">
          Pick one to list everyone who holds it here, with groups expanded.
        </Empty>
      )}
    </>
  );
}

function Holders(question: Question): VNode {
  const { permission, on, type } = question;
  const slice = useSlice();
  const load = useLoad([question, slice], (ask) => loadHolders(ask, question, slice));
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
          keyOf={({ subject }) => subject}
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
                  href={hrefOf('explain', { on, subject, permission })}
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
