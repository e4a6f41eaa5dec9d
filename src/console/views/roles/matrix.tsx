import type { VNode } from 'preact';
import * as queries from '../../graphql/queries.js';
import type { Permission, Role, RolePermission } from '../../graphql/types.js';
import { useSession } from '../../state/context.js';
import { ignoreForbidden, type ScopeInfo } from '../../state/scope-info.js';
import { buildHref } from '../../state/route.js';
import { useCall, useLoad, type Execute } from '../../state/use-load.js';
import { useDialog } from '../../ui/dialog.js';
import { Field, Filters, TextField } from '../../ui/fields.js';
import { Icon } from '../../ui/icon.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Paged, usePageArgs } from '../../ui/table.js';
import { RoleDialog } from './role-dialog.js';
import { RuleDialog } from './rule-dialog.js';
import { Legend, Mark, describeRolePermission } from './mark.js';

const MAX_COLUMNS = 12;

/**
 * Sorts built-in permissions last. In order of name they would fill the first screen, ahead of the
 * application's own.
 */
const builtInLast = (a: Permission, b: Permission): number =>
  Number(a.name.startsWith('authz:')) - Number(b.name.startsWith('authz:'));

type Column = Role & { editable: boolean };

/**
 * Loads the roles, with custom ones first so that they are visible without scrolling. Editing a role needs
 * rights on the scope that owns it.
 */
async function loadColumns(execute: Execute, me: string | null, scope: ScopeInfo): Promise<Column[]> {
  const roles = await execute(queries.roles(scope.on));
  const owners = [...new Set(roles.filter(({ readOnly }) => !readOnly).map(({ owner }) => owner))];
  const mayWrite = async (on: string): Promise<boolean | undefined> => {
    if (me === null || on === scope.on) return scope.may('authz:roles:write');
    const request = { subject: me, permission: 'authz:roles:write', on };
    return (await execute(queries.allowedMany([request])).catch(ignoreForbidden))?.[0]?.allowed;
  };
  const writable = await Promise.all(owners.map(mayWrite));
  return roles
    .map((role) => ({
      ...role,
      editable: !role.readOnly && role.level <= scope.level && writable[owners.indexOf(role.owner)] === true,
    }))
    .sort((a, b) => Number(a.readOnly) - Number(b.readOnly));
}

export function MatrixView({ scope }: { scope: ScopeInfo }): VNode {
  const { me, route } = useSession();
  const { search = '', role: wanted = '' } = route.params;
  const [dialog, open] = useDialog();
  const columns = useLoad('roles', (execute) => loadColumns(execute, me, scope));
  const load = useCall(queries.matrix(scope.on, search, usePageArgs()));
  const roles = columns.data ?? [];
  const matching = roles.filter(({ name }) => wanted === '' || name === wanted);
  const shown = matching.slice(0, MAX_COLUMNS);
  const edit = (role?: Role): void =>
    open((close) => <RoleDialog scope={scope} role={role} roles={roles} close={close} />);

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

  function cell(
    role: Column,
    { name, roles: rolePermissions }: Permission & { roles: RolePermission[] },
  ): VNode {
    const rolePermission = rolePermissions.find((each) => each.role.name === role.name);
    const description = describeRolePermission(rolePermission, name);
    const change = (): void =>
      open((close) => (
        <RuleDialog
          scope={scope}
          role={role}
          permission={name}
          rolePermission={rolePermission}
          close={close}
        />
      ));
    return (
      <td key={role.name} class={role.editable ? 'editable' : undefined} title={description}>
        {role.editable && !role.bypass && !role.suspends ? (
          <button aria-label={`${role.name}, ${name}: ${description}`} onClick={change}>
            <Mark rolePermission={rolePermission} />
          </button>
        ) : (
          <>
            <Mark rolePermission={rolePermission} />
            <span class="visually-hidden">{description}</span>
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
        {scope.stored && scope.may('authz:roles:write') && (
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
                {matching.length > MAX_COLUMNS && (
                  <p class="notice">
                    These are {MAX_COLUMNS} of {matching.length} roles. Choose any other under Role.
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
                              href={buildHref('review', {
                                on: scope.on,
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
