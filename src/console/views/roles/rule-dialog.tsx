import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Call } from '../../graphql/call.js';
import { mutation } from '../../graphql/mutations.js';
import type { Role, Stance } from '../../graphql/types.js';
import type { Place } from '../../state/place.js';
import { WriteDialog, type Closable } from '../../ui/dialog.js';
import { PermissionField, TextField, textOf } from '../../ui/fields.js';
import { RoleBadge } from '../../ui/text.js';
import { describe } from './stance.js';

interface Props extends Closable {
  place: Place;
  role: Role;
  permission: string;
  stance: Stance | undefined;
}

/** It sends only the one rule, so two people who edit a role at once lose nothing. */
export function RuleDialog({ place, role, permission, stance, close }: Props): VNode {
  const own = stance?.inheritedFrom === null ? stance.rule : null;
  const exact = own?.permission === permission ? own : null;
  const [choice, setChoice] = useState(exact && stance?.effect === 'FORBID' ? 'forbid' : 'allow');
  const choices = {
    allow: 'Allow',
    forbid: 'Forbid',
    ...(own && { remove: `Remove the rule ${own.permission}` }),
  };

  function submit(form: FormData): [Call<unknown>, string] {
    const rule = { permission: textOf(form, 'permission'), when: textOf(form, 'when') || null };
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
        <small>Now: {describe(stance, permission)}.</small>
      </p>
      <fieldset>
        <legend class="unseen">Effect</legend>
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
            place={place}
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
