import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { mutation } from '../graphql/mutations.js';
import * as queries from '../graphql/queries.js';
import type { Grant } from '../graphql/types.js';
import type { ScopeInfo } from '../state/scope-info.js';
import { useCall } from '../state/use-load.js';
import { WriteDialog, useDialog, type Closable } from '../ui/dialog.js';
import { ExpiryField, Field, PermissionField, SubjectField, TextField, readFormText } from '../ui/fields.js';
import { Icon } from '../ui/icon.js';
import { Empty } from '../ui/states.js';
import { Paged, Table, usePageArgs } from '../ui/table.js';
import { Ref, Time } from '../ui/text.js';
import { AssignmentFilters, HeldOn, SubjectLink, useAssignmentFilter } from './assignments.js';

export function GrantsView({ scope }: { scope: ScopeInfo }): VNode {
  const [dialog, open] = useDialog();
  const load = useCall(queries.grants(useAssignmentFilter(scope), usePageArgs()));
  const canWrite = scope.stored && scope.may('authz:grants:write');
  const revoke = (grant: Grant): VNode | false =>
    grant.on === scope.on && (
      <span class="actions">
        <button
          aria-label={`Revoke ${grant.assignable.ref}, ${grant.permission}`}
          onClick={() => open((close) => <RevokeDialog grant={grant} close={close} />)}
        >
          Revoke
        </button>
      </span>
    );
  return (
    <>
      <div class="toolbar">
        <AssignmentFilters scope={scope} what="grants" />
        {canWrite && (
          <button
            class="primary"
            onClick={() => open((close) => <GrantDialog scope={scope} close={close} />)}
          >
            <Icon name="plus" /> Add grant
          </button>
        )}
      </div>
      <Paged
        load={load}
        empty={
          <Empty title="No grants">
            A grant allows or denies one permission for one subject, whatever their roles say.
          </Empty>
        }
      >
        {(rows) => (
          <Table
            label="Grants"
            rows={rows}
            getKey={({ on, assignable, permission }) => [on, assignable.ref, permission]}
            columns={{
              Subject: ({ assignable }) => <SubjectLink subject={assignable.ref} on={scope.on} />,
              Effect: ({ effect }) =>
                effect === 'ALLOW' ? (
                  <span class="badge good">Allow</span>
                ) : (
                  <span class="badge bad">Deny</span>
                ),
              Permission: ({ permission, when }) => (
                <>
                  <code>{permission}</code>
                  {when && <small>when {when}</small>}
                </>
              ),
              'Held on': ({ on }) => <HeldOn on={on} scope={scope} view="grants" />,
              Expires: ({ expiresAt }) => <Time at={expiresAt} />,
              Actions: canWrite && revoke,
            }}
          />
        )}
      </Paged>
      {dialog}
    </>
  );
}

function GrantDialog({ scope, close }: Closable & { scope: ScopeInfo }): VNode {
  const [expiresAt, setExpiry] = useState<string | null>(null);
  return (
    <WriteDialog
      title="Add grant"
      action="Add"
      close={close}
      submit={(form) => {
        const [assignable, permission, effect, when] = ['subject', 'permission', 'effect', 'when'].map(
          (name) => readFormText(form, name),
        );
        return [
          mutation('grantPermission', {
            assignable,
            permission,
            effect,
            when: when || null,
            on: scope.on,
            expiresAt,
          }),
          `${assignable} is now ${effect === 'ALLOW' ? 'allowed' : 'denied'} ${permission} on ${scope.on}.`,
        ];
      }}
    >
      <SubjectField scope={scope} required />
      <PermissionField scope={scope} required />
      <Field label="Effect">
        <select name="effect">
          <option value="ALLOW">Allow</option>
          <option value="DENY">Deny, whatever their roles allow</option>
        </select>
      </Field>
      <TextField label="Condition" name="when" hint="Optional, in CEL: resource.amount <= 500" />
      <ExpiryField at={expiresAt} onChange={setExpiry} />
    </WriteDialog>
  );
}

function RevokeDialog({
  grant: { assignable, permission, on, effect },
  close,
}: Closable & { grant: Grant }): VNode {
  return (
    <WriteDialog
      title="Revoke grant"
      action="Revoke"
      danger
      close={close}
      submit={() => [
        mutation('revokePermission', { assignable: assignable.ref, permission, on }),
        `${assignable.ref} has no grant of ${permission} on ${on} any more.`,
      ]}
    >
      <p>
        This removes the grant that {effect === 'ALLOW' ? 'allows' : 'denies'} <Ref value={assignable.ref} />{' '}
        <code>{permission}</code> on <Ref value={on} />.
      </p>
    </WriteDialog>
  );
}
