const rows = [
  { id: '1', name: 'Website', tenant: { ref: 'tenant:acme' }, budget: 12_000 },
  { id: '2', name: 'Warehouse', tenant: { ref: 'tenant:acme' }, budget: 80_000 },
  { id: '3', name: 'Satellite', tenant: { ref: 'tenant:globex' }, budget: 900_000 },
];

/** Owns projects, and refers to Rostra's tenants. */
export const projects = {
  sdl: /* GraphQL */ `
    scalar Ref

    type Query {
      projects: [Project!]! @public
    }

    type Project
      @key(fields: "id")
      @roleable(ref: "project:{self.id}")
      @hasPermission(name: "project:view", onDeny: OMIT) {
      id: ID!
      name: String!
      tenant: Tenant
      budget: Int @hasPermission(name: "budget:read")
    }

    type Tenant @key(fields: "ref", resolvable: false) {
      ref: Ref!
    }
  `,
  resolvers: {
    Query: { projects: () => rows },
    Project: { __resolveReference: ({ id }: { id: string }) => rows.find((row) => row.id === id) ?? null },
  },
};
