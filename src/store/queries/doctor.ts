import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { GLOBAL, TENANT, type IdFormat } from '../../model/refs.js';
import { LONG, Parameters, isLive, type Sql } from '../db/sql.js';

/** A group of rows that share a key, with their number and the first few as examples. */
export interface Tally {
  readonly key: string[];
  readonly count: number;
  readonly examples: string[];
}

const CANONICAL: Record<IdFormat, string> = {
  string: '',
  uuid: '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$',
  ulid: '^[0-7][0-9A-HJKMNP-TV-Z]{25}$',
  integer: '^(0|-?[1-9][0-9]*)$',
};

const PAIR = `t.assignable || ' on ' || t.scope`;
const typeSql = (column: string): string => `split_part(${column}, ':', 1)`;
const tenantSql = (path: string): string =>
  `(select step from unnest(${path}) with ordinality p (step, n) where step like '${TENANT}:%' order by n desc limit 1)`;

/** The statements of `rostra doctor`. Each reads whole tables, and returns only a summary. */
export class DoctorQueries {
  constructor(
    private readonly sql: Sql,
    private readonly policy: CompiledPolicy,
    private readonly now: number,
  ) {}

  /** Counts the live entries of policy roles, by role and the type of their scope. */
  entries(): Promise<Tally[]> {
    return this.#tally(
      (p) => `select array[t.role, ${typeSql('t.scope')}], ${PAIR} from rostra.roster_entry t
        where t.stored_role is null and ${isLive('t', p.time(this.now))}`,
    );
  }

  /** Counts the live grants, by permission and the type of their scope. */
  grants(): Promise<Tally[]> {
    return this.#tally(
      (p) => `select array[t.permission, ${typeSql('t.scope')}], ${PAIR} from rostra.direct_grant t
        where ${isLive('t', p.time(this.now))}`,
    );
  }

  /** Counts the live grants of these permissions, by scope and permission. */
  grantsByScope(permissions: readonly string[]): Promise<Tally[]> {
    return this.#tally(
      (p) => `select array[t.scope, t.permission], ${PAIR} from rostra.direct_grant t
        where t.permission = any(${p.texts(permissions)}) and ${isLive('t', p.time(this.now))}`,
    );
  }

  /** Counts the live grants that have a condition, by condition. */
  conditions(): Promise<Tally[]> {
    return this.#tally(
      (p) => `select array[t.condition], 'the grant to ' || ${PAIR} from rostra.direct_grant t
        where t.condition is not null and ${isLive('t', p.time(this.now))}`,
    );
  }

  /** Counts the roleables whose type the policy lacks, by type. */
  undeclaredRoleables(): Promise<Tally[]> {
    const declared = [GLOBAL, ...this.policy.spec.types.keys()];
    return this.#tally(
      (p) =>
        `select array[${typeSql('ref')}], ref from rostra.roleable where ${typeSql('ref')} <> all(${p.texts(declared)})`,
    );
  }

  /** Counts the stored refs that are not canonical, so that no call can name them, by type and id format. */
  misspeltRefs(): Promise<Tally[]> {
    const types = [...this.policy.spec.types.values()].filter(({ idFormat }) => idFormat !== 'string');
    const holders = ['member', 'roster_entry', 'direct_grant', 'api_key'].map(
      (table) => `union all select assignable from rostra.${table}`,
    );
    return this.#tally(
      (p) => `select distinct array[f.type, f.format], r.ref
        from unnest(${p.texts(types.map(({ name }) => name))}, ${p.texts(types.map(({ idFormat }) => idFormat))},
          ${p.texts(types.map(({ idFormat }) => CANONICAL[idFormat]))}) f (type, format, pattern)
        join (select ref from rostra.roleable union all select ref from rostra.assignable ${holders.join(' ')}) r
          on ${typeSql('r.ref')} = f.type and substr(r.ref, length(f.type) + 2) !~ f.pattern`,
    );
  }

  /** Counts the assignables that hold something on a scope where strict tenancy would not let them be given it. */
  outsiders(): Promise<Tally[]> {
    return this.#tally(
      (p) => `select array[]::text[], ${PAIR} from (
          select assignable, scope from rostra.roster_entry t where ${isLive('t', p.time(this.now))}
          union select assignable, scope from rostra.direct_grant t where ${isLive('t', p.time(this.now))}
        ) t join rostra.roleable s on s.ref = t.scope, lateral (select array_remove(array(
          select tenant from rostra.member where assignable = t.assignable
          union all select ${tenantSql('g.path')} from rostra.roleable g
            where g.ref = t.assignable and ${typeSql('g.ref')} = any(${p.texts([TENANT, ...this.policy.groupTypes])})
        ), null) as tenants) m
        where t.scope <> '${GLOBAL}' and case when ${tenantSql('s.path')} is null
          then cardinality(m.tenants) > 0 else not m.tenants && s.path end`,
    );
  }

  /**
   * Counts, by role name, the scopes that have fewer permanent holders than `minHolders`. It looks at the
   * scopes that have a holder, and at those of a type that the role is meant for.
   */
  shortOfHolders(): Promise<Tally[]> {
    const { roles, types } = this.policy.spec;
    const guarded = [...roles.values()]
      .filter(({ minHolders }) => minHolders > 0)
      .map(({ name, minHolders, types: only }) => {
        const created = [...types.values()].filter(({ creatorRole }) => creatorRole === name);
        return { name, least: minHolders, types: [...(only ?? []), ...created.map((type) => type.name)] };
      });
    return this.#tally(
      (p) => `with guarded as (
          select name collate "C" as id, name collate "C", "least", types, null::text collate "C" as owner
            from json_to_recordset(${p.add(JSON.stringify(guarded), 'text::json')}) r (name text, "least" int, types text[])
          union all select id, name, min_holders, types, owner from rostra.role where min_holders > 0
        ), role_scope as (
          select g.id, e.scope from guarded g join rostra.roster_entry e on e.role = g.id
          union select g.id, s.ref from guarded g join rostra.roleable s
            on g.owner is null and ${typeSql('s.ref')} = any(g.types)
          union select id, owner from guarded where ${typeSql('owner')} = any(types)
        ) select array[g.name], role_scope.scope from role_scope join guarded g using (id) where g."least" > (
          select count(*) from rostra.roster_entry e where e.scope = role_scope.scope and e.role = g.id and e.expires_at is null)`,
    );
  }

  /** Lists the scopes that own a role or a permission. */
  async owners(): Promise<string[]> {
    const rows = await this.sql.query<{ owner: string }>(
      'select owner from rostra.role union select owner from rostra.permission order by 1',
      [],
      LONG,
    );
    return rows.map(({ owner }) => owner);
  }

  #tally(select: (parameters: Parameters) => string): Promise<Tally[]> {
    const parameters = new Parameters();
    return this.sql.query<Tally>(
      `select to_json(key) as key, count(*)::int as count, to_json((array_agg(example order by example))[1:5]) as examples
      from (${select(parameters)}) found (key, example) group by found.key order by found.key`,
      parameters.values,
      LONG,
    );
  }
}
