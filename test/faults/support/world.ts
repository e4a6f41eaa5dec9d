import type { Server } from './server.js';

export const POLICY = `
types:
  project: { assignment: replace }
  folder: {}
  team: { group: true }
permissions: { read: {}, edit: {} }
roles:
  owner: { level: 90, allow: ['*'], minHolders: 1 }
  admin: { level: 50, allow: ['*'] }
  editor: { level: 20, allow: [read, edit] }
  viewer: { level: 10, allow: [read] }
  member: {}
`;

/** A tenant with the members ada, bob and cy, a project, two folders and a team. Its refs all end in `name`. */
export async function addTenant(server: Server, name: string, members = ['ada', 'bob', 'cy']) {
  const [tenant, project, team] = [`tenant:${name}`, `project:${name}`, `team:${name}`];
  const [left, right] = [`folder:left-${name}`, `folder:right-${name}`];
  await server.call('createTenant', { ref: tenant });
  await server.call(
    'createRoleables',
    [project, team, left, right].map((ref) => ({ ref, parent: tenant })),
  );
  await server.call(
    'addMembers',
    members.map((member) => ({ tenant, assignable: `user:${member}` })),
  );
  return { tenant, project, team, left, right };
}

/**
 * Each way in which a subject can come to read something: how to set it up, and the call that switches it on or off.
 * `id` keeps one switch apart from the others in its tenant.
 */
export function switchesOf(
  { tenant, project, team, left, right }: Awaited<ReturnType<typeof addTenant>>,
  id: string,
) {
  type Step = [operation: string, input: object];
  const make = (
    kind: string,
    on: string,
    steps: (assignable: string) => { setUp?: Step[]; on: Step; off: Step },
  ) => {
    const subject = `user:${kind}-${id}`;
    const { setUp = [], ...calls } = steps(subject);
    return {
      subject,
      on,
      async setUp(server: Server) {
        await server.call('addMember', { tenant, assignable: subject });
        for (const step of setUp) await server.call(...step);
      },
      set: (server: Server, allowed: boolean) => server.call(...(allowed ? calls.on : calls.off)),
      get: (server: Server) => server.can(subject, on),
    };
  };
  const [role, moved] = [{ name: `custom-${id}`, owner: tenant }, `project:moved-${id}`];
  return {
    entry: make('entry', project, (assignable) => ({
      on: ['assignRole', { assignable, role: 'viewer', on: project }],
      off: ['revokeRole', { assignable, on: project }],
    })),
    deny: make('deny', project, (assignable) => ({
      setUp: [['assignRole', { assignable, role: 'viewer', on: tenant }]],
      on: ['revokePermission', { assignable, permission: 'read', on: project }],
      off: ['grantPermission', { assignable, permission: 'read', on: project, effect: 'DENY' }],
    })),
    rule: make('rule', project, (assignable) => ({
      setUp: [
        ['createRole', role],
        ['assignRole', { assignable, role: role.name, on: tenant }],
      ],
      on: ['updateRole', { ...role, allow: [{ permission: 'read' }] }],
      off: ['updateRole', { ...role, allow: [] }],
    })),
    move: make('move', moved, (assignable) => ({
      setUp: [
        ['createRoleable', { ref: moved, parent: tenant }],
        ['assignRole', { assignable, role: 'viewer', on: left }],
      ],
      on: ['updateRoleable', { ref: moved, parent: left }],
      off: ['updateRoleable', { ref: moved, parent: tenant }],
    })),
    group: make('group', right, (assignable) => ({
      setUp: [['assignRole', { assignable: team, role: 'viewer', on: right }]],
      on: ['assignRole', { assignable, role: 'member', on: team }],
      off: ['revokeRole', { assignable, on: team }],
    })),
  };
}
