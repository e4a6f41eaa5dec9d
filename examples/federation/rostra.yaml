types:
  project: {}

permissions:
  project:view: { description: See a project }
  budget:read: { description: See a project's budget }
  invoices:read: { description: See a tenant's invoices }

roles:
  owner: { level: 90, allow: ['*'], minHolders: 1 }
  viewer: { level: 10, allow: [project:view] }
  # All that a subgraph's key needs.
  subgraph: { allow: [authz:decisions:read], types: [global] }
