tenancy: strict
sessionRoles: [root]

types:
  tenant: { defaultRole: viewer, creatorRole: owner }
  team: { group: true, selfService: true }
  project:
    assignment: replace
    idFormat: integer
    defaultRole: viewer
    creatorRole: owner
    aliases: { browse: [posts:read] }
    seedRoles:
      reviewer: { allow: [posts:read] }
  wiki: { permissions: [posts] }

permissions:
  posts: { crud: true, title: Posts }
  budget:approve: { description: Approve spending }
aliases:
  write: [posts:create, posts:update]

roles:
  owner: { level: 90, allow: ['*'], minHolders: 1, types: [tenant, project] }
  viewer: { level: 10, allow: [posts:read], renamedFrom: [reader] }
  editor:
    level: 40
    includes: [viewer]
    attributes: { maxBudget: 5000 }
    allow:
      - write
      - { permission: budget:approve, when: resource.amount <= role.maxBudget }
    forbid: [posts:delete]
  member: { types: [team] }
  root: { level: 100, bypass: true, types: [global] }
  banned: { suspends: true }
