types:
  project: {}
permissions:
  posts: { crud: true }
sessionRoles: [support, banned]
roles:
  owner: { level: 90, allow: ['*'] }
  viewer: { level: 10, allow: [posts:read] }
  support: { level: 20, allow: [posts:read] }
  regional:
    allow: [{ permission: posts:update, when: subject.region == "eu" }]
  root: { level: 100, bypass: true }
  banned: { suspends: true }
