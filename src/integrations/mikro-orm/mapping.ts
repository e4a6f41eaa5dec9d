import type { EntityMetadata, EntityProperty, MetadataStorage } from '@mikro-orm/core';
import { z } from 'zod';
import { badInput, quote } from '../../model/errors.js';
import { TENANT, type IdFormat } from '../../model/refs.js';
import { didYouMean } from '../../model/suggest.js';
import { object, parse } from '../../runtime/input/validators.js';
import type { Policy } from '../../policy/types.js';
import { toIdColumn, quoteIdentifier, type IdColumn } from './column.js';

/**
 * Says what one of your entities is to Rostra. Give it a `tenant`, a `type`, or both.
 *
 * @example
 * ```ts
 * const Task: EntityOptions = {
 *   tenant: 'tenantId',
 *   type: 'task',
 *   parent: { property: 'project', type: 'project' },
 *   stored: false,
 * };
 * ```
 */
export interface EntityOptions {
  /**
   * The property or relation that holds the tenant's id: `acme` for `tenant:acme`. With it, an EntityManager
   * reaches only the rows of its own tenant.
   */
  readonly tenant?: string | undefined;
  /**
   * The policy's type for these rows. The primary key is the id, so the row `7` of type `project` is
   * `project:7`.
   */
  readonly type?: string | undefined;
  /**
   * Where a row sits in the tree. Without it, or when its property is null, a row sits under its tenant, or
   * else under `global`.
   */
  readonly parent?:
    | {
        /** The property or relation that holds the parent's id. */
        readonly property: string;
        /** The policy's type for the parent. */
        readonly type: string;
      }
    | undefined;
  /**
   * Whether Rostra stores a roleable for each row. The default is true. Set it to false for rows on which
   * nobody holds a role: `RostraOrm.locate` then finds where they sit.
   */
  readonly stored?: boolean | undefined;
  /** The properties that conditions see as `resource`. */
  readonly attributes?: readonly string[] | undefined;
  /** The property that holds a tenant's slug. It is only for the type `tenant`. */
  readonly slug?: string | undefined;
  /** The property that holds a tenant's name. It is only for the type `tenant`. */
  readonly name?: string | undefined;
}

/** A column whose values are the ids of one of the policy's types. */
export interface RefColumn extends IdColumn {
  readonly type: string;
  readonly format: IdFormat;
}

/** An entity's `EntityOptions`, resolved to its table and columns. */
export interface Mapping {
  readonly meta: EntityMetadata;
  /** The table's name, quoted and with its schema. */
  readonly table: string;
  readonly id: IdColumn;
  readonly tenant: IdColumn | undefined;
  readonly node: TreeMapping | undefined;
}

/** How the rows of an entity that has a `type` become nodes of the tree. */
export interface TreeMapping {
  readonly self: RefColumn;
  /** A row sits under the first of these that is not null. */
  readonly parents: readonly RefColumn[];
  readonly stored: boolean;
  readonly attributes: readonly EntityProperty[];
  readonly slug: EntityProperty | undefined;
  readonly name: EntityProperty | undefined;
}

/** The mapping of an entity that has a `type`. */
export type TypedMapping = Mapping & { readonly node: TreeMapping };

const text = z.string().optional();
const ENTITIES = z.record(
  z.string(),
  object({
    tenant: text,
    type: text,
    parent: object({ property: z.string(), type: z.string() }).optional(),
    stored: z.boolean().optional(),
    attributes: z.array(z.string()).optional(),
    slug: text,
    name: text,
  }),
);

/** The entities that the host has named, checked against its metadata and the policy. */
export class Mappings {
  readonly #byEntity = new Map<string, Mapping>();
  readonly byType = new Map<string, TypedMapping>();

  constructor(
    entities: unknown,
    metadata: MetadataStorage,
    private readonly policy: Policy,
    private readonly schema: string | undefined,
  ) {
    for (const [name, options] of Object.entries(parse(ENTITIES, entities))) {
      const meta = metadata.find(name);
      if (!meta) {
        const hint = didYouMean(name, Object.keys(metadata.getAll()));
        throw badInput(`MikroORM has no entity ${quote(name)}.${hint}`);
      }
      const mapping = this.#read(meta, options);
      this.#byEntity.set(meta.className, mapping);
      if (!mapping.node) continue;
      const { type } = mapping.node.self;
      if (this.byType.has(type)) throw badInput(`${name}: another entity has the type ${quote(type)}.`);
      this.byType.set(type, mapping as TypedMapping);
    }
    for (const mapping of this.byType.values()) this.#checkParents(mapping, []);
  }

  /** Returns an entity's mapping. An entity that shares a table by inheritance has its root's. */
  find(meta: EntityMetadata | undefined): Mapping | undefined {
    return meta && this.#byEntity.get(meta.root.className);
  }

  /** Returns the mapping of a type with `stored: false`, and undefined for any other type. */
  findLocated(type: string): TypedMapping | undefined {
    const mapping = this.byType.get(type);
    return mapping?.node.stored === false ? mapping : undefined;
  }

  #checkParents({ meta, node }: TypedMapping, below: readonly string[]): void {
    for (const { type } of node.parents) {
      const parent = this.findLocated(type);
      if (!parent) continue;
      if (node.stored || below.includes(type)) {
        const cause = node.stored ? 'a stored row sits under it' : 'it nests in itself';
        throw badInput(
          `${meta.className}: its parent ${parent.meta.className} must be stored, since ${cause}.`,
        );
      }
      this.#checkParents(parent, [...below, type]);
    }
  }

  #read(meta: EntityMetadata, options: EntityOptions): Mapping {
    const fail = (cause: string): never => {
      throw badInput(`${meta.className}: ${cause}`);
    };
    const property = (name: string): EntityProperty => {
      const found = meta.props.find((each) => each.name === name);
      if (!found)
        return fail(`it has no property ${quote(name)}.${didYouMean(name, Object.keys(meta.properties))}`);
      const isColumn = found.fieldNames?.length === 1 && found.persist !== false && !found.formula;
      return isColumn && !['1:m', 'm:n'].includes(found.kind) ? found : fail(`${name} must be one column.`);
    };
    const column = (name: string): IdColumn =>
      toIdColumn(property(name)) ?? fail(`${name} must be a column of text, uuid or integers.`);
    const refColumn = (base: IdColumn, type: string): RefColumn => {
      const { types } = this.policy;
      const format =
        types.get(type)?.idFormat ??
        fail(`the policy has no type ${quote(type)}.${didYouMean(type, types.keys())}`);
      if (
        base.kind !== 'text' &&
        format !== 'string' &&
        format !== (base.kind === 'uuid' ? 'uuid' : 'integer')
      )
        fail(`${base.property.name} cannot hold the ids of ${type}, whose idFormat is ${format}.`);
      return { ...base, type, format };
    };

    if (meta.root !== meta) fail(`name ${meta.root.className} instead, whose table it shares.`);
    if (meta.virtual || meta.embeddable || meta.schema === '*') fail('it must have one table of its own.');
    if (meta.compositePK) fail('its primary key must be one column.');
    const { type, parent, stored = true, attributes = [], slug, name } = options;
    if (type === undefined && Object.keys(options).join() !== 'tenant')
      fail('give it a type, or a tenant and nothing else.');
    if (options.tenant !== undefined && this.policy.tenancy === 'off') fail('the policy has no tenants.');
    if (type === TENANT ? !stored : (slug ?? name) !== undefined)
      fail(type === TENANT ? 'tenants must be stored.' : 'only a tenant has a slug and a name.');

    const id = column(meta.primaryKeys[0] ?? '');
    const tenant = options.tenant === undefined ? undefined : refColumn(column(options.tenant), TENANT);
    const schema = meta.schema ?? this.schema;
    const table = `${schema ? `${quoteIdentifier(schema)}.` : ''}${quoteIdentifier(meta.tableName)}`;
    if (type === undefined)
      return { meta, table, id, tenant: tenant ?? fail('give it a type or a tenant.'), node: undefined };
    const node = {
      self: refColumn(id, type),
      parents: [
        ...(parent ? [refColumn(column(parent.property), parent.type)] : []),
        ...(tenant && tenant.name !== id.name ? [tenant] : []),
      ],
      stored,
      attributes: attributes.map(property),
      slug: slug === undefined ? undefined : property(slug),
      name: name === undefined ? undefined : property(name),
    };
    return { meta, table, id, tenant, node };
  }
}
