import { MikroORM, Utils, type EntityManager, type EntityName, type ObjectQuery } from '@mikro-orm/core';
import { AbstractSqlConnection } from '@mikro-orm/knex';
import { z } from 'zod';
import type { Locate } from '../../directives/options.js';
import { CALLER, LocalMethods } from '../../library/methods.js';
import { Rostra } from '../../library/rostra.js';
import { Session } from '../../library/session.js';
import { badInput } from '../../model/errors.js';
import type { Names } from '../../model/inputs.js';
import type { Methods } from '../../model/methods.js';
import { Caller, TRUSTED } from '../../runtime/caller.js';
import { anyObject, object, parse } from '../../runtime/input/validators.js';
import { parseInput } from '../../runtime/input/schemas.js';
import { OperationContext } from '../../runtime/operation-context.js';
import { allowedPart } from './allowed-part.js';
import { quoteIdentifier } from './column.js';
import { patchDriver, type Driver } from './driver.js';
import { createForker, createSubscriber, getTenancy } from './entity-manager.js';
import { WriteTracker, isStored } from './write-tracker.js';
import { HostDatabase, type Transaction } from './host-database.js';
import { createLocator } from './locate.js';
import { Mappings, type EntityOptions, type TypedMapping } from './mapping.js';
import { RoleableSync } from './roleable-sync.js';
import { DRIVER_CONTEXT } from './query-builder.js';
import { addRosterEntities } from './roster-access.js';
import { sharesDatabase } from './shares-database.js';
import { NO_TENANT, resolveSessionTenancy, resolveTrustedTenancy, type Tenancy } from './tenancy.js';
import { RowFilter } from './where.js';

/** The options of `RostraOrm.attach`. */
export interface RostraOrmOptions {
  /** Which of your entities belong to tenants or are roleables, by entity name. Any other entity is left alone. */
  readonly entities: Readonly<Record<string, EntityOptions>>;
  /**
   * Whether Rostra's tables are in the ORM's database. By default, `attach` finds out. `true` makes it fail if
   * they are not, and `false` makes it act as if they were not.
   */
  readonly shared?: boolean | undefined;
  /**
   * Adds Rostra's tables to the ORM as read-only entities: `RostraRosterEntry`, `RostraDirectGrant`, `RostraMember`,
   * `RostraRoleable` and `RostraStoredRole`. Only an EntityManager from `forAllTenants` may read them. It needs a
   * shared database, and Rostra's schema in MikroORM's `schemaGenerator.ignoreSchema`. The default is false.
   */
  readonly roster?: boolean | undefined;
}

const subTenants = z.boolean().default(false);
const creator = z.string().optional();
const OPTIONS = object({
  entities: anyObject,
  shared: z.boolean().optional(),
  roster: z.boolean().default(false),
});
const FOR_SESSION = object({ subTenants });
const FOR_TENANT = object({ subTenants, creator });
const FOR_ALL = object({ creator });
const WHERE = object({ session: anyObject.optional(), context: anyObject.optional() });

/**
 * Connects Rostra to a MikroORM application. It keeps each request to its tenant's rows, keeps roleables in
 * step with entities, and filters lists in SQL. Make one with `RostraOrm.attach`.
 */
export class RostraOrm<Manager extends EntityManager = EntityManager, N extends Names = Names> {
  /**
   * The `locate` option for `protect`. It has a function for each type with `stored: false`, which finds where
   * a row sits, whatever its tenant.
   *
   * @example
   * ```ts
   * const schema = rostra.protect(yourSchema, { locate: rows.locate });
   * ```
   */
  readonly locate: Readonly<Record<string, Locate>>;
  readonly #host: HostDatabase;
  readonly #root: Manager;
  readonly #fork: (tenancy: Tenancy) => Manager;

  private constructor(host: HostDatabase, root: Manager) {
    this.#host = host;
    this.#root = root;
    this.#fork = createForker(root);
    const located = [...host.mappings.byType].filter(([, { node }]) => !node.stored);
    this.locate = Object.fromEntries(located.map(([type, mapping]) => [type, createLocator(host, mapping)]));
  }

  /**
   * Attaches Rostra to an ORM. Call it once, before the ORM serves requests. From then on, only an
   * EntityManager from `forSession`, `forTenant` or `forAllTenants` can reach an entity that has a `tenant`.
   *
   * @throws `BAD_USER_INPUT` if the options do not fit the entities or the policy, if the ORM is not Rostra's
   *   version of MikroORM on PostgreSQL, if it is already attached, or if what `shared` or `roster` needs is
   *   missing.
   * @throws `UNAVAILABLE` if Rostra's database cannot be reached.
   * @example
   * ```ts
   * const rows = await RostraOrm.attach(rostra, orm, {
   *   entities: {
   *     Invoice: { tenant: 'tenantId' },
   *     Project: { tenant: 'tenantId', type: 'project', attributes: ['archived'] },
   *   },
   * });
   * ```
   */
  static async attach<Manager extends EntityManager, N extends Names>(
    rostra: Rostra<N>,
    orm: { readonly em: Manager },
    options: RostraOrmOptions,
  ): Promise<RostraOrm<Manager, N>> {
    const { entities, shared: wanted, roster } = parse(OPTIONS, options);
    if (!(rostra instanceof Rostra)) throw badInput('Expected what Rostra.open gave.');
    const connection = orm instanceof MikroORM ? orm.em.getConnection('write') : undefined;
    if (
      !(connection instanceof AbstractSqlConnection) ||
      !/^(postgresql|pglite)$/.test(connection.getKnex().client.dialect)
    ) {
      const version = Utils.getORMVersion();
      throw badInput(
        `Expected a MikroORM on PostgreSQL, from the one copy of @mikro-orm/core ${version} that Rostra uses.`,
      );
    }
    const { em } = orm;
    const { runtime } = rostra[CALLER];
    const mappings = new Mappings(entities, em.getMetadata(), runtime.policy.spec, em.config.get('schema'));
    const shared = wanted !== false && (await sharesDatabase(runtime.store.database, connection));
    if (wanted && !shared)
      throw badInput("Rostra's tables are not in this MikroORM's database, or its user may not write them.");
    if (!shared && runtime.store.database.borrows(connection.getKnex()))
      throw badInput("shared cannot be false: Rostra was opened on this MikroORM's own connections.");

    if (roster && !shared)
      throw badInput(
        "roster needs Rostra's tables in this MikroORM's database, and shared must not be false.",
      );

    const driver = em.getDriver() as unknown as Driver;
    if (DRIVER_CONTEXT in (driver as object)) throw badInput('Rostra is already attached to this MikroORM.');
    const rosterEntities = roster
      ? addRosterEntities(orm as unknown as MikroORM, runtime.store.database.schema)
      : new Set<string>();
    const host = new HostDatabase(connection, mappings, runtime, shared, rosterEntities);
    patchDriver(driver, { host, tracker: new WriteTracker(host), tenancy: NO_TENANT });
    em.getEventManager().registerSubscriber(createSubscriber(host));
    return new RostraOrm(host, em);
  }

  /** Whether Rostra's tables are in the ORM's database. If so, a roleable is written in its row's transaction. */
  get shared(): boolean {
    return this.#host.shared;
  }

  /**
   * Returns a new EntityManager for one request, which reaches only the rows of the session's tenant.
   *
   * Access to the tenant is checked once, here, but a refusal is thrown later. If the session may not enter,
   * the first use of a tenant's rows throws `UNAUTHENTICATED`, `ACCOUNT_SUSPENDED` or `FORBIDDEN`.
   *
   * @throws `BAD_USER_INPUT` if the session is not from the Rostra that was attached.
   * @throws `UNAVAILABLE` if Rostra's database cannot be reached.
   * @example
   * ```ts
   * const em = await rows.forSession(rostra.session({ subject: 'user:ada', tenant: 'tenant:acme' }));
   * const invoices = await em.find(Invoice, {}); // Only acme's.
   * ```
   */
  async forSession(
    session: Session<N>,
    options: {
      /** Also reaches the tenants below, except those where the subject is suspended. The default is false. */
      readonly subTenants?: boolean;
    } = {},
  ): Promise<Manager> {
    return this.#fork(
      await resolveSessionTenancy(this.#getCaller(session), parse(FOR_SESSION, options).subTenants),
    );
  }

  /**
   * Returns a new EntityManager for trusted work in one tenant, such as a job. Nobody's access is checked.
   *
   * @throws `BAD_USER_INPUT` if `tenant` is not a tenant's ref, or `creator` is not a ref.
   * @throws `NOT_FOUND` if the tenant is not stored.
   * @throws `UNAVAILABLE` if Rostra's database cannot be reached.
   * @example
   * ```ts
   * const em = await rows.forTenant('tenant:acme', { creator: 'user:ada' });
   * ```
   */
  async forTenant(
    tenant: string,
    options: {
      /** Also reaches the tenants below. The default is false. */
      readonly subTenants?: boolean;
      /** The ref of whoever gets the `creatorRole` of new rows. By default, nobody does. */
      readonly creator?: string;
    } = {},
  ): Promise<Manager> {
    const { subTenants, creator } = parse(FOR_TENANT, options);
    const trusted = new Caller(this.#host.runtime, TRUSTED);
    const tenancy = await resolveTrustedTenancy(
      trusted,
      parseInput(trusted, 'tenant', { ref: tenant }).ref,
      subTenants,
    );
    return this.#fork({ ...tenancy, creator: creator && trusted.runtime.policy.parseRef(creator) });
  }

  /**
   * Returns a new EntityManager that reaches every tenant's rows, for trusted work such as seeds and reports.
   * It is the only kind that may read the entities that the `roster` option adds.
   *
   * @throws `BAD_USER_INPUT` if `creator` is not a ref.
   * @example
   * ```ts
   * const total = await rows.forAllTenants().count(Invoice);
   * ```
   */
  forAllTenants(
    options: {
      /** The ref of whoever gets the `creatorRole` of new rows. By default, nobody does. */
      readonly creator?: string;
    } = {},
  ): Manager {
    const { creator } = parse(FOR_ALL, options);
    return this.#fork({
      ids: () => null,
      allTenants: true,
      creator: creator && this.#host.runtime.policy.parseRef(creator),
    });
  }

  /**
   * Returns a session whose methods run in the EntityManager's transaction. They see its writes, and their own
   * writes commit or roll back with it. The transaction must be `READ COMMITTED`, or the methods throw
   * `BAD_USER_INPUT`.
   *
   * @throws `BAD_USER_INPUT` if the EntityManager is in no transaction, if the database is not shared, or if
   *   the EntityManager or the session is not from what was attached.
   * @example
   * ```ts
   * await em.transactional(async (em) => {
   *   const project = em.create(Project, { name: 'Website' });
   *   await em.flush();
   *   const on = `project:${project.id}`;
   *   await rows.inTransaction(em, authz).assignRole({ assignable: 'user:bob', role: 'viewer', on });
   * });
   * ```
   */
  inTransaction(em: EntityManager, session: Session<N>): Session<N>;
  /**
   * Returns Rostra's trusted methods, running in the EntityManager's transaction.
   *
   * @throws `BAD_USER_INPUT` in the same cases as with a session.
   */
  inTransaction(em: EntityManager, rostra: Rostra<N>): Methods<N>;
  inTransaction(em: EntityManager, who: Session<N> | Rostra<N>): Methods<N> {
    getTenancy(em, this.#host);
    const { runtime, identity } = this.#getCaller(who, true);
    const transaction: Transaction = em.getTransactionContext();
    if (!this.shared)
      throw badInput('Rostra cannot join this transaction: its tables are in another database.');
    if (!transaction)
      throw badInput('This EntityManager is in no transaction. Use the one that em.transactional gives.');
    const caller = new Caller(runtime, identity, transaction);
    return who instanceof Session ? new Session(caller) : new TransactionMethods(caller);
  }

  /**
   * Returns a condition for `em.find` that matches the rows on which a session has a permission. It holds the
   * subject's rights at the time of the call, so make one for each request.
   *
   * @throws `BAD_USER_INPUT` if the entity was given no `type`, if there is no session, or if the answer
   *   depends on a condition that reads `resource`.
   * @throws `UNAUTHENTICATED` if the session is anonymous.
   * @throws `FORBIDDEN` or `ACCOUNT_SUSPENDED` if the entity has a `tenant`, and the EntityManager may reach
   *   none.
   * @throws `LIMIT_EXCEEDED` if the database is not shared, and the condition needs more than 200,000 refs of a
   *   type.
   * @throws `UNAVAILABLE` if Rostra's database cannot be reached.
   * @example
   * ```ts
   * const readable = await rows.where(em, Project, 'projects:read');
   * const projects = await em.find(Project, { ...readable, archived: false });
   * ```
   */
  async where<Entity extends object>(
    em: EntityManager,
    entity: EntityName<Entity>,
    permission: N['permission'],
    options: {
      /** Whose permission it is. The default is the session that was given to `forSession`. */
      readonly session?: Session<N>;
      /** What conditions see as `context`. */
      readonly context?: object;
    } = {},
  ): Promise<ObjectQuery<Entity>> {
    const host = this.#host;
    const { session, context } = parse(WHERE, options);
    const mapping = this.#requireTypedMapping(entity);
    const tenancy = getTenancy(em, host);
    if (mapping.tenant) tenancy.ids();
    const asker = session ? this.#getCaller(session) : tenancy.caller;
    if (!asker) throw badInput('This EntityManager did not come from forSession, so give a session.');
    if (typeof permission !== 'string') throw badInput("Expected a permission's name.");

    const transaction: Transaction = host.shared ? em.getTransactionContext() : undefined;
    const caller = transaction ? new Caller(host.runtime, asker.identity, transaction) : asker;
    const tenant = mapping.tenant && tenancy.tenant;
    const ctx = await OperationContext.open(caller, { scopes: tenant ? [tenant] : [] });
    const conditions = [];
    for (const principal of ctx.principals) {
      const region = await allowedPart(
        ctx,
        { principal, permission, context, type: mapping.node.self.type },
        tenant,
      );
      conditions.push(await new RowFilter(host, ctx.sql, region).where(mapping));
    }
    // The host may spread this beside its own condition on the id. Under `$and`, neither replaces the other.
    return { $and: conditions } as ObjectQuery<Entity>;
  }

  /**
   * Makes roleables match rows that Rostra did not see being written, such as older rows or those written by
   * SQL. Without `ids`, it covers every row that exists. With `ids`, it covers those, and also deletes the
   * roleable of each id that has no row. It is safe to repeat.
   *
   * @throws `BAD_USER_INPUT` if the entity has no `type`, or has `stored: false`.
   * @throws Whatever creating, updating or deleting the roleable throws, such as `NOT_FOUND` for a missing
   *   parent.
   * @example
   * ```ts
   * await rows.sync(Project);
   * await rows.sync(Project, [7, 8]);
   * ```
   */
  async sync<Entity extends object>(
    entity: EntityName<Entity>,
    ids?: readonly (string | number | bigint)[],
  ): Promise<void> {
    const mapping = this.#requireTypedMapping(entity);
    const { table, id, meta } = mapping;
    if (!isStored(mapping)) throw badInput(`${meta.className} is not stored, so there is nothing to sync.`);
    const roleableSync = new RoleableSync(this.#host, undefined);
    if (ids) return roleableSync.sync(mapping, [...new Set(ids.map(String))]);
    const column = `t.${quoteIdentifier(id.name)}`;
    for (let last: string[] = []; ;) {
      const text = `select ${column}::text as id from ${table} t ${last.length > 0 ? `where ${column} > ?` : ''}
        order by ${column} limit 2000`;
      const page = (await this.#host.query<{ id: string }>(text, last, undefined)).map((row) => row.id);
      if (page.length === 0) return;
      await roleableSync.sync(mapping, page);
      last = page.slice(-1);
    }
  }

  #requireTypedMapping<Entity>(entity: EntityName<Entity>): TypedMapping {
    const name = Utils.className(entity);
    const mapping = this.#host.mappings.find(this.#root.getMetadata().find(name));
    if (!mapping?.node) throw badInput(`${name} was given no type in attach.`);
    return mapping as TypedMapping;
  }

  #getCaller(who: object, orTrusted = false): Caller {
    const caller = who instanceof Session || (orTrusted && who instanceof Rostra) ? who[CALLER] : undefined;
    if (caller?.runtime !== this.#host.runtime)
      throw badInput('Expected a session of the Rostra that was attached.');
    return caller;
  }
}

/** Rostra's trusted methods, bound to a transaction of the host's. */
class TransactionMethods<N extends Names> extends LocalMethods<N> {
  readonly #caller: Caller;

  constructor(caller: Caller) {
    super();
    this.#caller = caller;
  }

  get [CALLER](): Caller {
    return this.#caller;
  }
}
