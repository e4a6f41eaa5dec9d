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
import { read } from '../../runtime/input/read.js';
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
import { sharesDatabase } from './shares-database.js';
import { NO_TENANT, resolveSessionTenancy, resolveTrustedTenancy, type Tenancy } from './tenancy.js';
import { RowFilter } from './where.js';

export interface RostraOrmOptions {
  /** By entity name. */
  readonly entities: Readonly<Record<string, EntityOptions>>;
  /** True insists that Rostra's tables are in the ORM's database; false acts as if they were not. */
  readonly shared?: boolean | undefined;
}

const subTenants = z.boolean().default(false);
const creator = z.string().optional();
const OPTIONS = object({ entities: anyObject, shared: z.boolean().optional() });
const FOR_SESSION = object({ subTenants });
const FOR_TENANT = object({ subTenants, creator });
const FOR_ALL = object({ creator });
const WHERE = object({ session: anyObject.optional(), context: anyObject.optional() });

/** Rostra in a MikroORM application: rows that belong to tenants, roleables that follow rows, and filtered lists. */
export class RostraOrm<Manager extends EntityManager = EntityManager, N extends Names = Names> {
  /** For `protect`: a function for each type that is not stored. */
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

  /** From then on, no EntityManager of this ORM reaches a tenant's rows unless it came from here. */
  static async attach<Manager extends EntityManager, N extends Names>(
    rostra: Rostra<N>,
    orm: { readonly em: Manager },
    options: RostraOrmOptions,
  ): Promise<RostraOrm<Manager, N>> {
    const { entities, shared: wanted } = parse(OPTIONS, options);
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

    const driver = em.getDriver() as unknown as Driver;
    if (DRIVER_CONTEXT in (driver as object)) throw badInput('Rostra is already attached to this MikroORM.');
    const host = new HostDatabase(connection, mappings, runtime, shared);
    patchDriver(driver, { host, tracker: new WriteTracker(host), tenancy: NO_TENANT });
    em.getEventManager().registerSubscriber(createSubscriber(host));
    return new RostraOrm(host, em);
  }

  /** Whether Rostra's tables are in the ORM's database. */
  get shared(): boolean {
    return this.#host.shared;
  }

  /** A new EntityManager for one request. If the session may not enter its tenant, it refuses that tenant's rows. */
  async forSession(session: Session<N>, options: { readonly subTenants?: boolean } = {}): Promise<Manager> {
    return this.#fork(
      await resolveSessionTenancy(this.#getCaller(session), parse(FOR_SESSION, options).subTenants),
    );
  }

  /** A new EntityManager for trusted work in one tenant. */
  async forTenant(
    tenant: string,
    options: { readonly subTenants?: boolean; readonly creator?: string } = {},
  ): Promise<Manager> {
    const { subTenants, creator } = parse(FOR_TENANT, options);
    const trusted = new Caller(this.#host.runtime, TRUSTED);
    const tenancy = await resolveTrustedTenancy(
      trusted,
      read(trusted, 'tenantRef', { ref: tenant }).ref,
      subTenants,
    );
    return this.#fork({ ...tenancy, creator: creator && trusted.runtime.policy.parseRef(creator) });
  }

  /** A new EntityManager for trusted work across tenants. */
  forAllTenants(options: { readonly creator?: string } = {}): Manager {
    const { creator } = parse(FOR_ALL, options);
    return this.#fork({ ids: () => null, creator: creator && this.#host.runtime.policy.parseRef(creator) });
  }

  /** The methods of a session, or Rostra's trusted ones, running in the EntityManager's transaction. */
  inTransaction(em: EntityManager, session: Session<N>): Session<N>;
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

  /** The condition that the session has a permission on a row. The default is the EntityManager's own session. */
  async where<Entity extends object>(
    em: EntityManager,
    entity: EntityName<Entity>,
    permission: N['permission'],
    options: { readonly session?: Session<N>; readonly context?: object } = {},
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
    // Under `$and`, a spread beside the host's own condition on the id replaces neither.
    return { $and: conditions } as ObjectQuery<Entity>;
  }

  /** Makes roleables match rows that Rostra did not see written: all that exist, or these ids, present or gone. */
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
