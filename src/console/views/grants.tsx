import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { mutation } from '../graphql/mutations.js';
import * as queries from '../graphql/queries.js';
import type { Grant } from '../graphql/types.js';
import type { Place } from '../state/place.js';
import { useCall } from '../state/use-load.js';
import { WriteDialog, useDialog, type Closable } from '../ui/dialog.js';
import { ExpiryField, Field, PermissionField, SubjectField, TextField, textOf } from '../ui/fields.js';
import { Icon } from '../ui/icon.js';
import { Empty } from '../ui/states.js';
import { Paged, Table, useSlice } from '../ui/table.js';
import { Ref, Time } from '../ui/text.js';
import { HeldOn, HoldingFilters, SubjectLink, useHoldingFilter } from './holdings.js';

export function GrantsView({ place }: { place: Place }): VNode {
  const [dialog, open] = useDialog();
  const load = useCall(queries.grants(useHoldingFilter(place), useSlice()));
  const writes = place.stored && place.may('authz:grants:write');
  const revoke = (grant: Grant): VNode | false =>
    grant.on === place.on && (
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
        <HoldingFilters place={place} what="grants" />
        {writes && (
          <button
            class="primary"
            onClick={() => open((close) => <GrantDialog place={place} close={close} />)}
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
            keyOf={({ on, assignable, permission }) => [on, assignable.ref, permission]}
            columns={{
              Subject: ({ assignable }) => <SubjectLink subject={assignable.ref} on={place.on} />,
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
              'Held on': ({ on }) => <HeldOn on={on} place={place} view="grants" />,
              Expires: ({ expiresAt }) => <Time at={expiresAt} />,
              Actions: writes && revoke,
            }}
          />
        )}
      </Paged>
      {dialog}
    </>
  );
}

function GrantDialog({ place, close }: Closable & { place: Place }): VNode {
  const [expiresAt, setExpiry] = useState<string | null>(null);
  return (
    <WriteDialog
      title="Add grant"
      action="Add"
      close={close}
      submit={(form) => {
        const [assignable, permission, effect, when] = ['subject', 'permission', 'effect', 'when'].map(
          (name) => textOf(form, name),
        );
        return [
          mutation('grantPermission', {
            assignable,
            permission,
            effect,
            when: when || null,
            on: place.on,
            expiresAt,
          }),
          `${assignable} is now ${effect === 'ALLOW' ? 'allowed' : 'denied'} ${permission} on ${place.on}.`,
        ];
      }}
    >
      <SubjectField place={place} required />
      <PermissionField place={place} required />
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
