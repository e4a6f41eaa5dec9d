import { expect, test } from 'vitest';
import { sql } from '../support/database.js';
import { ask, openRostra, openTwin, schemaOf } from '../support/rostra.js';

const on = 'tenant:acme';
const policy = {
  types: { project: {}, team: { group: true }, doc: {} },
  permissions: ['view', 'edit'],
  roles: { viewer: { allow: ['view'] }, editor: { allow: ['edit'] }, root: { bypass: true } },
};

async function filled(tenancy = 'strict') {
  const rostra = await openRostra({ ...policy, tenancy });
  await rostra.createTenant({ ref: on });
  await rostra.createTenant({ ref: 'tenant:sub', parent: on });
  await rostra.createRoleables(
    ['project:07', 'project:8', 'team:core', 'doc:a'].map((ref) => ({ ref, parent: on })),
  );
  await rostra.addMember({ tenant: on, assignable: 'user:ada', role: 'editor' });
  await rostra.assignRole({ assignable: 'team:core', role: 'viewer', on: 'project:8' });
  await rostra.assignRole({ assignable: 'user:ada', role: 'viewer', on: 'tenant:sub' });
  await rostra.assignRole({ assignable: 'user:zeus', role: 'root', on: 'global' });
  await rostra.createPermission({ name: 'own', owner: on });
  await rostra.createRole({ name: 'lead', owner: on, includes: ['editor'], allow: ['edit', 'own'] });
  await rostra.grantPermissions(
    ['edit', 'own'].map((permission) => ({ assignable: 'user:ada', permission, on, when: 'true' })),
  );
  return rostra;
}

const brief = (findings) => findings.map(({ severity, kind, examples }) => `${severity} ${kind} ${examples}`);

test('a store that fits its policy has no findings, also during a rename', async () => {
  const rostra = await filled();
  expect(await rostra.doctor()).toEqual([]);
  const { editor, ...roles } = policy.roles;
  const renamed = await openTwin(rostra, {
    policy: {
      ...policy,
      permissions: { view: {}, write: { renamedFrom: 'edit' } },
      roles: { ...roles, author: { renamedFrom: 'editor' } },
    },
  });
  expect(await renamed.doctor()).toEqual([]);
  expect(brief(await rostra.doctor())).toEqual([
    'WARNING UNFINISHED_RENAME the permission "edit" to "write",the role "editor" to "author"',
  ]);
});

test('doctor finds everything that a changed policy leaves behind', async () => {
  const rostra = await filled();
  await sql(`update ${schemaOf(rostra)}.direct_grant set condition = '1 +' where permission = 'own'`);
  const changed = await openTwin(rostra, {
    policy: {
      types: { project: { idFormat: 'integer' }, team: { group: true } },
      permissions: ['view', 'own'],
      roles: { viewer: { types: ['tenant'], minHolders: 1 }, lead: {}, root: { bypass: true } },
    },
  });
  expect(brief(await changed.doctor())).toEqual([
    'FAULT UNKNOWN_ROLE user:ada on tenant:acme',
    'FAULT UNKNOWN_ROLE the role "lead" of tenant:acme',
    'FAULT NOT_ASSIGNABLE team:core on project:8',
    'FAULT UNKNOWN_PERMISSION user:ada on tenant:acme',
    'FAULT UNKNOWN_PERMISSION the role "lead" of tenant:acme',
    'FAULT BAD_CONDITION the grant to user:ada on tenant:acme',
    'FAULT UNKNOWN_TYPE doc:a',
    'FAULT NOT_CANONICAL project:07',
    'WARNING TOO_FEW_HOLDERS tenant:acme',
    'WARNING HIDDEN_NAME tenant:acme',
    'WARNING HIDDEN_NAME tenant:acme',
  ]);
});

test('doctor finds exactly the assignments that strict tenancy refuses', async () => {
  const open = await filled('open');
  const strict = await openTwin(open, { policy });
  await open.createRoleables(['project:loose', 'team:loose'].map((ref) => ({ ref, parent: 'global' })));
  await open.addMember({ tenant: 'tenant:sub', assignable: 'user:sub' });
  for (const assignable of ['user:ada', 'user:sub', 'user:guest', 'team:core', 'team:loose', 'tenant:sub']) {
    for (const scope of ['global', 'project:07', 'tenant:sub', 'project:loose']) {
      const grant = { assignable, permission: 'view', on: scope };
      const refused = await strict.grantPermission(grant).then(
        () => false,
        () => true,
      );
      await open.grantPermission(grant);
      expect(brief(await strict.doctor())).toEqual(
        refused ? [`FAULT AGAINST_TENANCY ${assignable} on ${scope}`] : [],
      );
      await open.revokePermission(grant);
    }
  }
});

test('through GraphQL, doctor needs bypass on global', async () => {
  const rostra = await filled();
  const source = '{ doctor { kind severity message count examples } }';
  expect(await ask(rostra, 'user:zeus', source)).toEqual({ data: { doctor: [] } });
  expect((await ask(rostra, 'user:ada', source)).errors?.[0].extensions.code).toBe('FORBIDDEN');
  expect((await ask(rostra, null, source)).errors?.[0].extensions.code).toBe('UNAUTHENTICATED');
});
