import type { VNode } from 'preact';
import { mutation } from '../graphql/mutations.js';
import * as queries from '../graphql/queries.js';
import type { ScopeInfo } from '../state/scope-info.js';
import { buildHref } from '../state/route.js';
import { useCall } from '../state/use-load.js';
import { WriteDialog, useDialog, type Closable } from '../ui/dialog.js';
import { Field, TextField, readFormText, renderRoleOption } from '../ui/fields.js';
import { Icon } from '../ui/icon.js';
import { Empty } from '../ui/states.js';
import { Paged, Table, usePageArgs } from '../ui/table.js';
import { Ref } from '../ui/text.js';
import { SubjectLink } from './assignments.js';

export function MembersView({ scope: { on, may } }: { scope: ScopeInfo }): VNode {
  const [dialog, open] = useDialog();
  const load = useCall(queries.members(on, usePageArgs()));
  const canWrite = may('authz:members:write');
  return (
    <>
      <div class="toolbar">
        <p class="muted">
          This tenant's direct members. Members of a tenant above it may hold roles here too.
        </p>
        {canWrite && (
          <button class="primary" onClick={() => open((close) => <AddDialog tenant={on} close={close} />)}>
            <Icon name="plus" /> Add member
          </button>
        )}
      </div>
      <Paged load={load} empty={<Empty title="No members yet">{canWrite && 'Add the first one.'}</Empty>}>
        {(rows) => (
          <Table
            label="Members"
            rows={rows}
            getKey={({ ref }) => ref}
            columns={{
              Member: ({ ref }) => <SubjectLink subject={ref} on={on} />,
              Actions: ({ ref }) => (
                <span class="actions">
                  <a
                    class="button"
                    aria-label={`Roles of ${ref}`}
                    href={buildHref('roster', { on, subject: ref, show: 'below' })}
                  >
                    Roles
                  </a>
                  {canWrite && (
                    <button
                      aria-label={`Remove ${ref}`}
                      onClick={() =>
                        open((close) => <RemoveDialog tenant={on} assignable={ref} close={close} />)
                      }
                    >
                      Remove
                    </button>
                  )}
                </span>
              ),
            }}
          />
        )}
      </Paged>
      {dialog}
    </>
  );
}

function AddDialog({ tenant, close }: Closable & { tenant: string }): VNode {
  const { data } = useCall(queries.assignableRoles(tenant, null));
  return (
    <WriteDialog
      title="Add member"
      action="Add"
      close={close}
      submit={(form) => {
        const assignable = readFormText(form, 'subject');
        const role = readFormText(form, 'role') || null;
        return [
          mutation('addMember', { tenant, assignable, role }),
          `${assignable} is now a member of ${tenant}.`,
        ];
      }}
    >
      <TextField label="Subject" name="subject" placeholder="user:ada" required />
      <Field label="Role">
        <select name="role">
          <option value="">The default role, if there is one</option>
          {data?.filter(({ suspends }) => !suspends).map(renderRoleOption)}
        </select>
      </Field>
    </WriteDialog>
  );
}

function RemoveDialog({
  tenant,
  assignable,
  close,
}: Closable & { tenant: string; assignable: string }): VNode {
  return (
    <WriteDialog
      title="Remove member"
      action="Remove"
      danger
      close={close}
      submit={() => [mutation('removeMember', { tenant, assignable }), `${assignable} has left ${tenant}.`]}
    >
      <p>
        <Ref value={assignable} /> will leave <Ref value={tenant} />, and lose every role and grant inside it.
      </p>
    </WriteDialog>
  );
}
