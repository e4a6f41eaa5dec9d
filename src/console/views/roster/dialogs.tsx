import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Call } from '../../graphql/call.js';
import { mutation } from '../../graphql/mutations.js';
import * as queries from '../../graphql/queries.js';
import type { RosterEntry } from '../../graphql/types.js';
import type { ScopeInfo } from '../../state/scope-info.js';
import { useCall } from '../../state/use-load.js';
import { WriteDialog, type Closable } from '../../ui/dialog.js';
import { ExpiryField, Field, SubjectField, readFormText, renderRoleOption } from '../../ui/fields.js';
import { ErrorNotice } from '../../ui/states.js';
import { Ref, RoleBadge } from '../../ui/text.js';

interface Props extends Closable {
  scope: ScopeInfo;
  /** The entry to change, if the dialog edits one. */
  entry?: RosterEntry;
  /** The subject to suspend, if the dialog suspends one. */
  suspend?: string;
}

/**
 * Assigns a role, changes an entry, or suspends a subject. The roles on offer depend on the chosen expiry,
 * because someone whose own role expires may assign it only until then.
 */
export function AssignDialog({ scope, entry, suspend, close }: Props): VNode {
  const { on } = scope;
  const [expiresAt, setExpiry] = useState(entry?.expiresAt ?? null);
  const [picked, setPicked] = useState(entry?.role.name);
  const { data, error, busy } = useCall(queries.assignableRoles(on, expiresAt));
  const suspends = entry?.role.suspends ?? suspend !== undefined;
  const roles = data?.filter((role) => role.suspends === suspends) ?? [];
  if (entry && !roles.some(({ name }) => name === entry.role.name)) roles.push(entry.role);
  const wanted = picked ?? (suspend && roles[0]?.name);
  const role = roles.find(({ name }) => name === wanted);
  const known = entry?.assignable.ref ?? suspend;

  function submit(form: FormData): [Call<unknown>, string] {
    const assignable = known ?? readFormText(form, 'subject');
    const [from, to] = [entry?.role.name, role?.name];
    return [
      from === undefined || from === to
        ? mutation('assignRole', { assignable, on, role: to, expiresAt })
        : mutation('changeRole', { assignable, on, from, to, expiresAt }),
      `${assignable} is now ${to} on ${on}.`,
    ];
  }

  const [title, action] = entry
    ? ['Change entry', 'Save']
    : suspend
      ? ['Suspend', 'Suspend']
      : ['Assign role', 'Assign'];
  const none =
    !busy && roles.length === 0 ? 'You may hand out no role for this long. Try an expiry.' : undefined;
  return (
    <WriteDialog title={title} action={action} danger={Boolean(suspend)} submit={submit} close={close}>
      <p class="muted">
        {known && <Ref value={known} />}
        {suspend ? ' will have no permission on ' : known ? ' on ' : 'It holds on '}
        <Ref value={on} /> and everything inside it.
      </p>
      {!known && <SubjectField scope={scope} required />}
      <Field label="Role" hint={none ?? role?.description ?? undefined}>
        <select required value={role?.name ?? ''} onChange={(event) => setPicked(event.currentTarget.value)}>
          <option value="" disabled>
            {busy ? 'Loading…' : 'Choose a role'}
          </option>
          {roles.map(renderRoleOption)}
        </select>
      </Field>
      <ExpiryField at={expiresAt} onChange={setExpiry} />
      {!entry && (
        <small>Where the policy allows one role on a scope, this replaces the one that they hold here.</small>
      )}
      {error && <ErrorNotice error={error} />}
    </WriteDialog>
  );
}

export function RevokeDialog({
  entry: { assignable, on, role },
  close,
}: Closable & { entry: RosterEntry }): VNode {
  return (
    <WriteDialog
      title={role.suspends ? 'Lift suspension' : 'Revoke role'}
      action={role.suspends ? 'Lift' : 'Revoke'}
      danger={!role.suspends}
      close={close}
      submit={() => [
        mutation('revokeRole', { assignable: assignable.ref, on, role: role.name }),
        `${assignable.ref} is no longer ${role.name} on ${on}.`,
      ]}
    >
      <p>
        <Ref value={assignable.ref} /> will no longer be <RoleBadge role={role} /> on <Ref value={on} />.
      </p>
    </WriteDialog>
  );
}
