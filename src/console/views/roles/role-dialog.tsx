import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Call } from '../../graphql/call.js';
import { mutation } from '../../graphql/mutations.js';
import type { Role } from '../../graphql/types.js';
import type { ScopeInfo } from '../../state/scope-info.js';
import { WriteDialog, type Closable } from '../../ui/dialog.js';
import { Field, TextField, readFormText } from '../../ui/fields.js';
import { Ref, RoleBadge } from '../../ui/text.js';

interface Props extends Closable {
  scope: ScopeInfo;
  /** The role to edit, or undefined to create one. */
  role: Role | undefined;
  roles: readonly Role[];
}

export function RoleDialog({ scope, role, roles, close }: Props): VNode {
  const [deleting, setDeleting] = useState(false);
  if (role && deleting) return <DeleteDialog role={role} close={close} />;
  const owner = role?.owner ?? scope.on;
  const findDepth = (ref: string): number => scope.path.findIndex((node) => node.ref === ref);
  const includable = roles.filter(
    (each) =>
      role?.includes.includes(each.name) ||
      (each.name !== role?.name &&
        !each.bypass &&
        !each.suspends &&
        findDepth(each.owner) <= findDepth(owner)),
  );

  function submit(form: FormData): [Call<unknown>, string] {
    const name = readFormText(form, 'name');
    const parts = {
      title: readFormText(form, 'title') || null,
      description: readFormText(form, 'description') || null,
      level: Number(readFormText(form, 'level')),
      includes: form.getAll('includes'),
    };
    if (!role)
      return [
        mutation('createRole', { name, owner, ...parts }),
        `${name} is ready. Choose its cells to give it rules.`,
      ];
    // Only the changed fields are sent, so that someone else's edit to another field is kept.
    const text = (value: unknown): string => JSON.stringify(Array.isArray(value) ? value.toSorted() : value);
    const changed = Object.entries(parts).filter(
      ([part, value]) => text(value) !== text(role[part as keyof Role]),
    );
    const newName = name === role.name ? undefined : name;
    return [
      mutation('updateRole', { name: role.name, owner, newName, ...Object.fromEntries(changed) }),
      `${name} is saved.`,
    ];
  }

  const remove = role && (
    <button type="button" class="link bad" onClick={() => setDeleting(true)}>
      Delete role
    </button>
  );
  return (
    <WriteDialog
      title={role ? 'Edit role' : 'New role'}
      action={role ? 'Save' : 'Create'}
      aside={remove}
      submit={submit}
      close={close}
    >
      <p class="muted">
        It can be assigned on <Ref value={owner} /> and everything inside it.
      </p>
      <div class="pair">
        <TextField label="Name" name="name" value={role?.name} required />
        <Field label="Level">
          <input
            name="level"
            type="number"
            required
            max={Math.min(scope.level, 2 ** 31 - 1)}
            defaultValue={String(role?.level ?? 0)}
          />
        </Field>
      </div>
      <TextField label="Title" name="title" value={role?.title} />
      <TextField label="Description" name="description" value={role?.description} />
      {includable.length > 0 && (
        <fieldset>
          <legend>Includes the rules of</legend>
          {includable.map(({ name }) => (
            <label key={name} class="choice">
              <input
                type="checkbox"
                name="includes"
                value={name}
                defaultChecked={role?.includes.includes(name)}
              />
              <bdi>{name}</bdi>
            </label>
          ))}
        </fieldset>
      )}
    </WriteDialog>
  );
}

function DeleteDialog({ role, close }: Closable & { role: Role }): VNode {
  const { name, owner } = role;
  return (
    <WriteDialog
      title="Delete role"
      action="Delete"
      danger
      close={close}
      submit={() => [mutation('deleteRole', { name, owner }), `${name} is deleted.`]}
    >
      <p>
        Everyone who holds <RoleBadge role={role} /> loses it, and so does every role that includes it. This
        cannot be undone.
      </p>
    </WriteDialog>
  );
}
