import { RostraError, badInput } from '../model/errors.js';
import { isObject, type JsonObject } from '../model/json.js';
import { GLOBAL, TENANT, parseRef, typeOf, type IdFormat } from '../model/refs.js';
import { copyPaths } from '../policy/cel/copy-paths.js';
import { exactJson } from './json.js';
import { refuseUnknownKeys } from './options.js';

export type IdFormats = ReadonlyMap<string, { readonly idFormat: IdFormat }>;

/** The user that a session acts for. The options are validated as a local session's are, with no I/O. */
export class SessionIdentity {
  readonly tenant: string | null;
  /** The options in the form that is sent to the server. */
  readonly payload: JsonObject;
  /** `payload` as JSON text. */
  readonly json: string;
  readonly #subject: string | null;
  readonly #expiresAt: number | undefined;

  constructor(
    options: unknown,
    formats: IdFormats,
    private readonly clock: () => Date,
  ) {
    if (!isObject(options)) throw badInput('Expected an object with subject.');
    refuseUnknownKeys(options, ['subject', 'tenant', 'claims', 'roles', 'expiresAt']);
    const { subject, tenant, claims, roles, expiresAt } = options;
    this.#subject = subject === null ? null : parseRefOption('subject', subject, formats);
    this.tenant = tenant == null ? null : parseRefOption('tenant', tenant, formats);
    if (this.tenant !== null && typeOf(this.tenant) !== TENANT)
      throw badInput(`tenant: ${this.tenant} is not a tenant: write tenant:id.`);
    if (claims != null && !isObject(claims)) throw badInput('claims: Expected an object.');
    if (roles != null && !Array.isArray(roles)) throw badInput('roles: Expected a list.');
    if (expiresAt != null) {
      this.#expiresAt = expiresAt instanceof Date ? expiresAt.getTime() : Date.parse(String(expiresAt));
      if (Number.isNaN(this.#expiresAt)) throw badInput('expiresAt: Expected a Date.');
    }
    this.payload = {
      subject: this.#subject,
      ...(this.tenant !== null && { tenant: this.tenant }),
      ...(claims != null && { claims: copyPaths(claims, [[]]) }),
      ...(roles != null && { roles: roles.filter((role) => typeof role === 'string') }),
      ...(this.#expiresAt !== undefined && { expiresAt: new Date(this.#expiresAt).toISOString() }),
    };
    this.json = exactJson(this.payload);
  }

  /** It is null if the session is anonymous or has expired. */
  get subject(): string | null {
    return this.#expiresAt === undefined || this.clock().getTime() < this.#expiresAt ? this.#subject : null;
  }
}

function parseRefOption(key: string, value: unknown, formats: IdFormats): string {
  if (value === GLOBAL) throw badInput(`${key}: It must be type:id; "global" is only the root scope.`);
  try {
    return parseRef(value, formats);
  } catch (error) {
    throw error instanceof RostraError ? badInput(`${key}: ${error.message}`) : error;
  }
}
