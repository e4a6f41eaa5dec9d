types:
  tenant: { defaultRole: member }
  project: { idFormat: integer, creatorRole: owner, assignment: replace }
  task: { idFormat: integer }

permissions:
  projects: { crud: true }
  tasks: { crud: true }
  budget:read: { description: See what a project may cost }

roles:
  owner: { level: 90, allow: ['*'] }
  member: { level: 10, types: [tenant], allow: [projects:create] }
  viewer: { level: 20, allow: [projects:read, tasks:read] }
  contributor:
    level: 40
    includes: [viewer]
    allow:
      - tasks:create
      - { permission: tasks:update, when: resource.author == subject.ref }
