import type { Names } from './inputs.js';
import type { Methods } from './methods.js';
import type { Removal, Role, RosterEntry } from './results.js';

/**
 * Shorthand for calls about one subject on one scope. It has the rights of the `Rostra`, client or session that
 * made it, and each method throws what the operation that it calls does.
 *
 * @example
 * const ada = rostra.on('project:42').for('user:ada');
 * await ada.assign('editor');
 * await ada.can('posts:update'); // true
 */
export class Handle<N extends Names = Names> {
  readonly #methods: Methods<N>;
  readonly #subject: string;
  readonly #on: string;

  constructor(methods: Methods<N>, subject: string, on: string) {
    this.#methods = methods;
    this.#subject = subject;
    this.#on = on;
  }

  /**
   * Calls `assignRole`. Without a role, it assigns the default role of the scope's type.
   *
   * @throws `NOT_FOUND`, `ROLE_NOT_ASSIGNABLE`, `ESCALATION` and the other errors of `assignRole`.
   */
  assign(role?: N['role'], options: { readonly expiresAt?: Date | string } = {}): Promise<RosterEntry> {
    return this.#methods.assignRole({ ...options, assignable: this.#subject, on: this.#on, role });
  }

  /**
   * Calls `revokeRole`. With no argument at all, it revokes every role that is held on this scope.
   *
   * @throws `BAD_USER_INPUT` if the argument is `undefined`; `LAST_HOLDER` and the other errors of `revokeRole`.
   */
  detach(...role: [role?: N['role']]): Promise<Removal> {
    return this.#methods.revokeRole({
      assignable: this.#subject,
      on: this.#on,
      ...(role.length > 0 && { role: role[0] }),
    });
  }

  /** Calls `rolesOf`: the roles held here or above, directly or through a group, highest level first. */
  roles(): Promise<Role[]> {
    return this.#methods.rolesOf({ subject: this.#subject, on: this.#on });
  }

  /** Calls `hasRole`: whether the subject holds this role here. */
  is(role: N['role']): Promise<boolean> {
    return this.#methods.hasRole({ subject: this.#subject, on: this.#on, name: role });
  }

  /** The opposite of `is`. */
  async isNot(role: N['role']): Promise<boolean> {
    return !(await this.is(role));
  }

  /** Whether the subject has this permission here. An unknown permission is a no. */
  can(permission: N['permission']): Promise<boolean> {
    return this.canAny([permission]);
  }

  /** The opposite of `can`. */
  async cannot(permission: N['permission']): Promise<boolean> {
    return !(await this.can(permission));
  }

  /** Whether the subject has at least one of these permissions here. It makes one call of `checkMany`. */
  async canAny(permissions: readonly N['permission'][]): Promise<boolean> {
    const inputs = permissions.map((permission) => ({ subject: this.#subject, permission, on: this.#on }));
    return (await this.#methods.checkMany(inputs)).some(({ allowed }) => allowed);
  }

  /** Calls `permissionsOf`: every permission that the subject has here, sorted by name. */
  permissions(): Promise<string[]> {
    return this.#methods.permissionsOf({ subject: this.#subject, on: this.#on });
  }
}
