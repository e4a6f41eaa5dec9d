import { createHash } from 'node:crypto';
import { helper, type CacheAdapter, type EntityManager, type EventSubscriber } from '@mikro-orm/core';
import { getOrAdd } from '../../model/collections.js';
import { badInput } from '../../model/errors.js';
import { idIn, type Row } from './column.js';
import { driverFor, type Driver } from './driver.js';
import type { Host } from './host.js';
import type { Mapping } from './mapping.js';
import { CONFINEMENT } from './query-builder.js';
import type { Tenancy } from './tenancy.js';
import { requireOwn, stampOf } from './write-checks.js';

export function tenancyOf(em: EntityManager, host: Host): Tenancy {
  const confinement = (em?.getContext?.(false).getDriver() as Partial<Driver> | undefined)?.[CONFINEMENT];
  if (confinement?.host !== host)
    throw badInput('Expected an EntityManager of the MikroORM that was attached.');
  return confinement.tenancy;
}

/** Makes forks with a tenancy. Each has its own identity map, so none answers with what another has loaded. */
export function forker<Manager extends EntityManager>(root: Manager): (tenancy: Tenancy) => Manager {
  const Base = root.constructor as new (...options: unknown[]) => {
    driver: Driver;
    resultCache: CacheAdapter;
  };
  class Confined extends Base {
    constructor(...options: unknown[]) {
      super(...options);
      this.resultCache = cacheFor(this.resultCache, this.driver[CONFINEMENT].tenancy);
    }
  }
  return (tenancy) => {
    const driver = driverFor(root.getDriver() as unknown as Driver, tenancy);
    const seed = Object.create(root, {
      driver: { value: driver },
      constructor: { value: Confined },
    }) as Manager;
    return seed.fork({ disableContextResolution: true });
  };
}

/** MikroORM's result cache is keyed by the query as the host wrote it, which is the same for every tenant. */
function cacheFor(cache: CacheAdapter, tenancy: Tenancy): CacheAdapter {
  const keyOf = (key: string): string => {
    let owners: unknown;
    try {
      owners = tenancy.ids();
    } catch {
      owners = 'none';
    }
    return `${createHash('sha256').update(JSON.stringify(owners)).digest('base64url')}:${key}`;
  };
  return {
    get: (key) => cache.get(keyOf(key)),
    set: (key, ...rest) => cache.set(keyOf(key), ...rest),
    remove: (key) => cache.remove(keyOf(key)),
    clear: () => cache.clear(),
  };
}

/** The statements are safe without it. It shows the stamp on the entity, and refuses what would silently do nothing. */
export function subscriberFor(host: Host): EventSubscriber<Row> {
  return {
    beforeCreate({ entity, meta, em }) {
      const mapping = host.mappings.of(meta);
      const tenant = mapping?.tenant;
      if (!tenant || entity[tenant.property.name] != null) return;
      const id = stampOf(mapping, tenancyOf(em, host));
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
        const mapping = host.mappings.of(wrapped.__meta);
        const isNew = wrapped.__initialized && !wrapped.__managed;
        if (!mapping?.tenant || isNew || (wrapped.__initialized && wrapped.__em === em)) continue;
        getOrAdd(unseen, mapping, () => []).push(idIn(wrapped.getPrimaryKey(true), mapping.id) ?? '');
      }
      for (const [mapping, ids] of unseen)
        await requireOwn(host, mapping, tenancyOf(em, host), ids, em.getTransactionContext());
    },
  };
}
