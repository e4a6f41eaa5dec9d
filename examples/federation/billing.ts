const invoices = [
  { tenant: 'tenant:acme', number: 'A-1', amount: 490 },
  { tenant: 'tenant:globex', number: 'G-1', amount: 7200 },
];

/** Adds a guarded field to Rostra's tenants. */
export const billing = {
  sdl: /* GraphQL */ `
    scalar Ref

    type Tenant @key(fields: "ref") @roleable(ref: "{self.ref}") {
      ref: Ref!
      invoices: [Invoice!] @hasPermission(name: "invoices:read")
    }

    type Invoice {
      number: String!
      amount: Int!
    }
  `,
  resolvers: {
    Tenant: { invoices: ({ ref }: { ref: string }) => invoices.filter(({ tenant }) => tenant === ref) },
  },
};
