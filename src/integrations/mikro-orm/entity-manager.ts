import { createHash } from 'node:crypto';
import { helper, type CacheAdapter, type EntityManager, type EventSubscriber } from '@mikro-orm/core';
import { getOrAdd } from '../../model/collections.js';
import { badInput } from '../../model/errors.js';
import { readId, type Row } from './column.js';
import { createTenantDriver, type Driver } from './driver.js';
import type { HostDatabase } from './host-database.js';
import type { Mapping } from './mapping.js';
import { DRIVER_CONTEXT } from './query-builder.js';
import type { Tenancy } from './tenancy.js';
import { requireOwnRows, getDefaultTenantId } from './write-checks.js';

/** Returns an EntityManager's tenancy, and refuses one from another ORM. */
export function getTenancy(em: EntityManager, host: HostDatabase): Tenancy {
  const context = (em?.getContext?.(false).getDriver() as Partial<Driver> | undefined)?.[DRIVER_CONTEXT];
  if (context?.host !== host) throw badInput('Expected an EntityManager of the MikroORM that was attached.');
  return context.tenancy;
}

/**
 * Returns a function that forks the root with a tenancy. Each fork has its own identity map, so none returns
 * what another has loaded.
 */
export function createForker<Manager extends EntityManager>(root: Manager): (tenancy: Tenancy) => Manager {
  const Base = root.constructor as new (...options: unknown[]) => {
    driver: Driver;
    resultCache: CacheAdapter;
  };
  class TenantEntityManager extends Base {
    constructor(...options: unknown[]) {
      super(...options);
      this.resultCache = partitionCache(this.resultCache, this.driver[DRIVER_CONTEXT].tenancy);
    }
  }
  return (tenancy) => {
    const driver = createTenantDriver(root.getDriver() as unknown as Driver, tenancy);
    const seed = Object.create(root, {
      driver: { value: driver },
      constructor: { value: TenantEntityManager },
    }) as Manager;
    return seed.fork({ disableContextResolution: true });
  };
}

/**
 * Gives each tenancy its own keys in MikroORM's result cache. That cache is keyed by the query as the host
 * wrote it, which is the same for every tenant.
 */
function partitionCache(cache: CacheAdapter, tenancy: Tenancy): CacheAdapter {
  const prefixKey = (key: string): string => {
    let owners: unknown;
    try {
      owners = tenancy.ids();
    } catch {
      owners = 'none';
    }
    return `${createHash('sha256').update(JSON.stringify(owners)).digest('base64url')}:${key}`;
  };
  return {
    get: (key) => cache.get(prefixKey(key)),
    set: (key, ...rest) => cache.set(prefixKey(key), ...rest),
    remove: (key) => cache.remove(prefixKey(key)),
    clear: () => cache.clear(),
  };
}

/**
 * Makes the subscriber that sets the tenant on a new entity, and refuses to flush a change to another tenant's
 * row. The statements are safe without it, but the entity would lack its tenant, and such a flush would
 * silently do nothing.
 */
export function createSubscriber(host: HostDatabase): EventSubscriber<Row> {
  return {
    beforeCreate({ entity, meta, em }) {
      const mapping = host.mappings.find(meta);
      const tenant = mapping?.tenant;
      if (!tenant || entity[tenant.property.name] != null) return;
      const id = getDefaultTenantId(mapping, getTenancy(em, host));
      if (id === undefined) return;
      const { name, targetMeta, mapToPk, ref } = tenant.property;
      const { runtimeType } = targetMeta?.getPrimaryProp() ?? tenant.property;
      const value = runtimeType === 'number' ? Number(id) : runtimeType === 'bigint' ? BigInt(id) : id;
      entity[name] =
        targetMeta && !mapToPk
          ? em.getReference(targetMeta.className, value as never, { wrapped: !!ref })
          : value;
    },

    async onFlush({ em, uow }) {
      const entities = [
        ...uow.getChangeSets().flatMap(({ type, entity }) => (type === 'create' ? [] : [entity])),
        ...uow.getCollectionUpdates().map(({ owner }) => owner),
      ];
      const unseen = new Map<Mapping, string[]>();
      for (const entity of entities) {
        const wrapped = helper(entity);
        const mapping = host.mappings.find(wrapped.__meta);
        const isNew = wrapped.__initialized && !wrapped.__managed;
        if (!mapping?.tenant || isNew || (wrapped.__initialized && wrapped.__em === em)) continue;
        getOrAdd(unseen, mapping, () => []).push(readId(wrapped.getPrimaryKey(true), mapping.id) ?? '');
      }
      for (const [mapping, ids] of unseen)
        await requireOwnRows(host, mapping, getTenancy(em, host), ids, em.getTransactionContext());
    },
  };
}
