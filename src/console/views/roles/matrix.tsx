import type { VNode } from 'preact';
import * as queries from '../../graphql/queries.js';
import type { Permission, Role, Stance } from '../../graphql/types.js';
import { useSession } from '../../state/context.js';
import { unlessForbidden, type Place } from '../../state/place.js';
import { hrefOf } from '../../state/route.js';
import { useCall, useLoad, type Ask } from '../../state/use-load.js';
import { useDialog } from '../../ui/dialog.js';
import { Field, Filters, TextField } from '../../ui/fields.js';
import { Icon } from '../../ui/icon.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Paged, useSlice } from '../../ui/table.js';
import { RoleDialog } from './role-dialog.js';
import { RuleDialog } from './rule-dialog.js';
import { Legend, Mark, describe } from './stance.js';

const COLUMNS = 12;

/** By name they would fill the first screen, ahead of the product's own. */
const builtInLast = (a: Permission, b: Permission): number =>
  Number(a.name.startsWith('authz:')) - Number(b.name.startsWith('authz:'));

type Column = Role & { editable: boolean };

/** Custom roles come first, where they can be reached without scrolling. Each is edited with rights on its owner. */
async function loadColumns(ask: Ask, me: string | null, place: Place): Promise<Column[]> {
  const roles = await ask(queries.roles(place.on));
  const owners = [...new Set(roles.filter(({ readOnly }) => !readOnly).map(({ owner }) => owner))];
  const mayWrite = async (on: string): Promise<boolean | undefined> => {
    if (me === null || on === place.on) return place.may('authz:roles:write');
    const question = { subject: me, permission: 'authz:roles:write', on };
    return (await ask(queries.allowedMany([question])).catch(unlessForbidden))?.[0]?.allowed;
  };
  const answers = await Promise.all(owners.map(mayWrite));
  return roles
    .map((role) => ({
      ...role,
      editable: !role.readOnly && role.level <= place.level && answers[owners.indexOf(role.owner)] === true,
    }))
    .sort((a, b) => Number(a.readOnly) - Number(b.readOnly));
}

export function MatrixView({ place }: { place: Place }): VNode {
  const { me, route } = useSession();
  const { search = '', role: wanted = '' } = route.params;
  const [dialog, open] = useDialog();
  const columns = useLoad('roles', (ask) => loadColumns(ask, me, place));
  const load = useCall(queries.matrix(place.on, search, useSlice()));
  const roles = columns.data ?? [];
  const matching = roles.filter(({ name }) => wanted === '' || name === wanted);
  const shown = matching.slice(0, COLUMNS);
  const edit = (role?: Role): void =>
    open((close) => <RoleDialog place={place} role={role} roles={roles} close={close} />);

  const heading = (role: Column): VNode => (
    <th
      key={role.name}
      scope="col"
      class={role.editable ? 'editable' : undefined}
      title={role.description ?? undefined}
    >
      {role.editable ? (
        <button class="link" aria-label={`Edit ${role.name}`} onClick={() => edit(role)}>
          <bdi>{role.name}</bdi> <Icon name="edit" />
        </button>
      ) : (
        <bdi>{role.name}</bdi>
      )}
      <small>{role.suspends ? 'suspends' : `${role.readOnly ? 'level' : 'custom ·'} ${role.level}`}</small>
    </th>
  );

  function cell(role: Column, { name, roles: stances }: Permission & { roles: Stance[] }): VNode {
    const stance = stances.find((each) => each.role.name === role.name);
    const words = describe(stance, name);
    const change = (): void =>
      open((close) => (
        <RuleDialog place={place} role={role} permission={name} stance={stance} close={close} />
      ));
    return (
      <td key={role.name} class={role.editable ? 'editable' : undefined} title={words}>
        {role.editable && !role.bypass && !role.suspends ? (
          <button aria-label={`${role.name}, ${name}: ${words}`} onClick={change}>
            <Mark stance={stance} />
          </button>
        ) : (
          <>
            <Mark stance={stance} />
            <span class="unseen">{words}</span>
          </>
        )}
      </td>
    );
  }

  return (
    <>
      <div class="toolbar">
        <Filters action="Search">
          <TextField label="Permission" name="search" value={search} placeholder="Name or title" />
          <Field label="Role">
            <select name="role" value={wanted}>
              <option value="">All roles</option>
              {roles.map(({ name }) => (
                <option key={name} value={name}>
                  {name}
                </option>
              ))}
            </select>
          </Field>
        </Filters>
        {place.stored && place.may('authz:roles:write') && (
          <button class="primary" onClick={() => edit()}>
            <Icon name="plus" /> New role
          </button>
        )}
      </div>
      <Loaded load={columns}>
        {() => (
          <Paged
            load={load}
            empty={<Empty title="No permission matches">Try a shorter part of its name.</Empty>}
          >
            {(rows) => (
              <>
                <Legend />
                {matching.length > COLUMNS && (
                  <p class="notice">
                    These are {COLUMNS} of {matching.length} roles. Choose any other under Role.
                  </p>
                )}
                <div class="card scrolls" role="region" aria-label="Roles against permissions" tabIndex={0}>
                  <table class="matrix">
                    <thead>
                      <tr>
                        <th scope="col">Permission</th>
                        {shown.map(heading)}
                      </tr>
                    </thead>
                    <tbody>
                      {rows.toSorted(builtInLast).map((permission) => (
                        <tr key={permission.name}>
                          <th scope="row">
                            <a
                              class="quiet"
                              href={hrefOf('review', {
                                on: place.on,
                                by: 'permission',
                                permission: permission.name,
                              })}
                            >
                              <code>
                                {permission.name.split(/(?<=:)/).flatMap((part) => [part, <wbr />])}
                              </code>
                            </a>
                            <small>{permission.title ?? permission.description}</small>
                          </th>
                          {shown.map((role) => cell(role, permission))}
                        </tr>
                      ))}
                    </tbody>
                  </table>
                </div>
              </>
            )}
          </Paged>
        )}
      </Loaded>
      {dialog}
    </>
  );
}
