# The policy of `npm start`: a publishing tool whose customers are tenants.
tenancy: strict

types:
  tenant: { defaultRole: viewer }
  team: { group: true, selfService: true }
  project: { assignment: replace, defaultRole: viewer }

permissions:
  posts: { crud: true, title: Posts }
  comments: { crud: true, title: Comments }
  budget:read: { description: See a project's budget }
  budget:approve: { description: Approve spending }
aliases:
  write: [posts:create, posts:update]

roles:
  owner: { level: 90, allow: ['*'], minHolders: 1, types: [tenant, project] }
  admin: { level: 70, allow: ['*'], forbid: [budget:approve, 'authz:tenants:write'] }
  editor:
    level: 40
    includes: [viewer]
    attributes: { maxBudget: 5000 }
    allow:
      - write
      - budget:read
      - { permission: budget:approve, when: resource.amount <= role.maxBudget }
  viewer: { level: 10, allow: [posts:read, comments:read] }
  root: { level: 100, bypass: true, types: [global] }
  banned: { suspends: true }
