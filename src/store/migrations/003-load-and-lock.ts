import { Migration } from '@mikro-orm/migrations';

/**
 * The statements of the hot paths are functions. That way their plans are kept by each connection, which works
 * behind a pooler where prepared statements do not. The settings keep a plan that was made while the tables
 * were empty fit for when they are full.
 */
export const PLANS = `set enable_seqscan = off set enable_bitmapscan = off set enable_hashjoin = off
  set enable_mergejoin = off set jit = off set plan_cache_mode = force_generic_plan`;

export class LoadAndLock extends Migration {
  override up(): void {
    // Being stable, it reads the changes and the records from the one snapshot that it reports.
    this.addSql(String.raw`create function rostra.load(
      since pg_snapshot, scopes text[], holders text[], key_hashes text[], slugs text[], group_types text[]
    ) returns json language plpgsql stable ${PLANS} as $$
      declare
        own xid8 := pg_current_xact_id_if_assigned();
        changed text[];
        definitions text[];
        patches json;
        found_scopes json;
        found_holders json;
        found_groups json;
        found_keys json;
        found_slugs json;
      begin
        -- By snapshot, not by serial number: a transaction that commits late is still found.
        if since is not null and (select pruned from rostra.feed where single) < pg_snapshot_xmin(since) then
          changed := array(
            select unnest(keys) from (
              select xid, keys from rostra.change where xid >= pg_snapshot_xmax(since)
              union all
              select c.xid, c.keys from pg_snapshot_xip(since) x join rostra.change c on c.xid = x
            ) c where xid is distinct from own limit 100001);
          if cardinality(changed) > 100000 or '*' = any(changed) then
            changed := null;
          elsif cardinality(changed) > 0 then
            definitions := array(select distinct k from unnest(changed) k where k ~ E'^(role|permission)\t' limit 501);
          end if;
        end if;

        if cardinality(definitions) between 1 and 500 then
          select json_object_agg(k, case when k like 'role%'
            then (select to_json(r) from rostra.role r
              where r.id = split_part(k, E'\t', 3) and r.owner = split_part(k, E'\t', 2))
            else (select to_json(p) from rostra.permission p
              where p.owner = split_part(k, E'\t', 2) and p.folded = split_part(k, E'\t', 3)) end)
          into patches from unnest(definitions) k;
        end if;

        if cardinality(scopes) > 0 then
          select json_agg(json_build_array(s.ref, s.uid, s.path, s.attributes, s.slug, s.name,
            (select json_agg(r) from rostra.role r where r.owner = s.ref),
            (select json_agg(p) from rostra.permission p where p.owner = s.ref)))
          into found_scopes from unnest(scopes) w join rostra.roleable s on s.ref = w;
        end if;

        if cardinality(holders) > 0 then
          select json_agg(json_build_array(w,
            (select a.attributes from rostra.assignable a where a.ref = w),
            (select json_agg(m.tenant) from rostra.member m where m.assignable = w),
            (select json_agg(json_build_array(e.scope, e.role, rostra.ms(e.expires_at), r.suspends))
              from rostra.roster_entry e left join rostra.role r on r.id = e.stored_role where e.assignable = w),
            (select json_agg(json_build_array(g.scope, g.permission, g.effect, g.condition, rostra.ms(g.expires_at)))
              from rostra.direct_grant g where g.assignable = w)))
          into found_holders from unnest(holders) w;

          -- The names of all their groups, so that one more call finishes the job however deep they nest.
          with recursive reached (ref) as (
            select w collate "C" from unnest(holders) w
            union
            select g.ref from reached, lateral (
              select m.tenant from rostra.member m where m.assignable = reached.ref
              union all
              select e.scope from unnest(group_types) t join rostra.roster_entry e
                on e.assignable = reached.ref and e.scope >= t || ':' and e.scope < t || ';'
            ) g (ref)
          )
          select json_agg(ref) into found_groups from (select ref from reached except select unnest(holders)) g;
        end if;

        if cardinality(key_hashes) > 0 then
          select json_agg(json_build_array(k.hash, k.assignable, rostra.ms(k.expires_at)))
          into found_keys from rostra.api_key k where k.hash = any(key_hashes);
        end if;

        if cardinality(slugs) > 0 then
          select json_agg(json_build_array(s.slug, s.ref)) into found_slugs from rostra.roleable s where s.slug = any(slugs);
        end if;

        return json_build_object(
          -- Differs after a restart, a failover and a restore, where transaction ids may mean something else.
          -- One crashed backend restarts all but the postmaster, and may reuse ids too: that resets the statistics.
          'epoch', concat_ws('/', extract(epoch from pg_postmaster_start_time()), pg_relation_filenode('rostra.feed'),
            extract(epoch from pg_stat_get_bgwriter_stat_reset_time()),
            (select oid from pg_database where datname = current_database())),
          -- A dump makes this trigger after all rows and the other triggers. Until then, a deny may be missing.
          'whole', exists(select from pg_trigger
            where tgrelid = 'rostra.roster_entry'::regclass and tgname = 'feed_update_old' and tgenabled <> 'D'),
          'snapshot', pg_current_snapshot()::text, 'standby', pg_is_in_recovery(), 'uncommitted', own is not null,
          'isolation', current_setting('transaction_isolation'), 'changes', changed, 'patches', patches,
          'scopes', found_scopes, 'holders', found_holders, 'groups', found_groups,
          'keys', found_keys, 'slugs', found_slugs);
      end $$`);

    // Takes a write's locks, always in the same order: '*' (everything), 'global', then the realms by name.
    this.addSql(`create function rostra.lock(
      written text[], read text[], everything boolean, wait boolean, out taken json, out busy text, out renames json
    ) language plpgsql ${PLANS} as $$
      declare
        names text[];
        modes boolean[];
        id bigint;
      begin
        select array_agg(realm order by realm <> 'global', realm), array_agg(exclusive order by realm <> 'global', realm)
        into names, modes from (
          select coalesce(s.path[1], 'global') as realm, bool_or(w.exclusive) as exclusive
          from (select unnest(written), true union all select unnest(read), false) w (ref, exclusive)
          join rostra.roleable s on s.ref = w.ref group by 1
        ) realms;
        -- PostgreSQL's table of locks is small.
        if everything or cardinality(names) > 500 then
          names := '{*}';
          modes := '{true}';
        else
          names := '*'::text || names;
          modes := false || modes;
        end if;
        for i in 1 .. cardinality(names) loop
          id := hashtextextended('rostra.' || names[i], 0);
          if wait and modes[i] then
            perform pg_advisory_xact_lock(id);
          elsif wait then
            perform pg_advisory_xact_lock_shared(id);
          elsif not (case when modes[i] then pg_try_advisory_xact_lock(id) else pg_try_advisory_xact_lock_shared(id) end) then
            busy := names[i];
            return;
          end if;
        end loop;
        taken := (select json_agg(json_build_array(n, m)) from unnest(names, modes) t (n, m));
        -- Read under the locks, so no rename can begin or end before this write does.
        renames := (select json_agg(json_build_object('kind', r.kind, 'from', r.old_name, 'to', r.new_name))
          from (select * from rostra.rename order by kind, old_name, new_name) r);
      end $$`);
  }
}
