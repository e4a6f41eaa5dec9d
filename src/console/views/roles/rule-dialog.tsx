import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Call } from '../../graphql/call.js';
import { mutation } from '../../graphql/mutations.js';
import type { Role, RolePermission } from '../../graphql/types.js';
import type { ScopeInfo } from '../../state/scope-info.js';
import { WriteDialog, type Closable } from '../../ui/dialog.js';
import { PermissionField, TextField, readFormText } from '../../ui/fields.js';
import { RoleBadge } from '../../ui/text.js';
import { describeRolePermission } from './mark.js';

interface Props extends Closable {
  scope: ScopeInfo;
  role: Role;
  permission: string;
  rolePermission: RolePermission | undefined;
}

/** Changes one rule of a role. It sends only that rule, so concurrent edits to other rules are kept. */
export function RuleDialog({ scope, role, permission, rolePermission, close }: Props): VNode {
  const own = rolePermission?.inheritedFrom === null ? rolePermission.rule : null;
  const exact = own?.permission === permission ? own : null;
  const [choice, setChoice] = useState(exact && rolePermission?.effect === 'FORBID' ? 'forbid' : 'allow');
  const choices = {
    allow: 'Allow',
    forbid: 'Forbid',
    ...(own && { remove: `Remove the rule ${own.permission}` }),
  };

  function submit(form: FormData): [Call<unknown>, string] {
    const rule = { permission: readFormText(form, 'permission'), when: readFormText(form, 'when') || null };
    const removes = choice === 'remove';
    return [
      mutation('changeRules', {
        name: role.name,
        owner: role.owner,
        [choice]: [removes ? own?.permission : rule],
      }),
      removes
        ? `${role.name} has no rule ${own?.permission} any more.`
        : `${role.name} now ${choice}s ${rule.permission}.`,
    ];
  }

  return (
    <WriteDialog title="Change rule" action="Save" submit={submit} close={close}>
      <p>
        <RoleBadge role={role} /> on <code>{permission}</code>
        <small>Now: {describeRolePermission(rolePermission, permission)}.</small>
      </p>
      <fieldset>
        <legend class="visually-hidden">Effect</legend>
        {Object.entries(choices).map(([value, label]) => (
          <label key={value} class="choice">
            <input type="radio" name="choice" checked={value === choice} onChange={() => setChoice(value)} />
            {label}
          </label>
        ))}
      </fieldset>
      {choice !== 'remove' && (
        <>
          <PermissionField
            scope={scope}
            value={permission}
            required
            hint="Or a wildcard, a CRUD name or an alias. It replaces the role's rules under this name."
          />
          <TextField
            label="Condition"
            name="when"
            value={exact?.when}
            hint="Optional, in CEL: resource.amount <= 500"
          />
        </>
      )}
    </WriteDialog>
  );
}
