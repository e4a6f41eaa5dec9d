import type { Names } from './inputs.js';
import type { Methods } from './methods.js';
import type { Removal, Role, RosterEntry } from './results.js';

/** One subject on one scope: `rostra.on(scope).for(subject)`. It acts with the rights of what made it. */
export class Handle<N extends Names = Names> {
  readonly #methods: Methods<N>;
  readonly #subject: string;
  readonly #on: string;

  constructor(methods: Methods<N>, subject: string, on: string) {
    this.#methods = methods;
    this.#subject = subject;
    this.#on = on;
  }

  /** Without a role, the default role of the scope's type. */
  assign(role?: N['role'], options: { readonly expiresAt?: Date | string } = {}): Promise<RosterEntry> {
    return this.#methods.assignRole({ ...options, assignable: this.#subject, on: this.#on, role });
  }

  /** With no argument at all, every role held on this scope. */
  detach(...role: [role?: N['role']]): Promise<Removal> {
    return this.#methods.revokeRole({
      assignable: this.#subject,
      on: this.#on,
      ...(role.length > 0 && { role: role[0] }),
    });
  }

  roles(): Promise<Role[]> {
    return this.#methods.rolesOf({ subject: this.#subject, on: this.#on });
  }

  is(role: N['role']): Promise<boolean> {
    return this.#methods.hasRole({ subject: this.#subject, on: this.#on, name: role });
  }

  async isNot(role: N['role']): Promise<boolean> {
    return !(await this.is(role));
  }

  can(permission: N['permission']): Promise<boolean> {
    return this.canAny([permission]);
  }

  async cannot(permission: N['permission']): Promise<boolean> {
    return !(await this.can(permission));
  }

  async canAny(permissions: readonly N['permission'][]): Promise<boolean> {
    const inputs = permissions.map((permission) => ({ subject: this.#subject, permission, on: this.#on }));
    return (await this.#methods.checkMany(inputs)).some(({ allowed }) => allowed);
  }

  permissions(): Promise<string[]> {
    return this.#methods.permissionsOf({ subject: this.#subject, on: this.#on });
  }
}
