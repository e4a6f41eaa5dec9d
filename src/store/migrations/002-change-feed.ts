import { Migration } from '@mikro-orm/migrations';

/** For each table, the keys of what a changed row `r` makes out of date in a cache. Tabs separate their parts. */
const KEYS = {
  roleable: String.raw`unnest(array[E'scope\t' || r.ref, E'slug\t' || r.slug])`,
  assignable: String.raw`E'holder\t' || r.ref`,
  member: String.raw`E'holder\t' || r.assignable`,
  permission: String.raw`E'permission\t' || r.owner || E'\t' || r.folded`,
  role: String.raw`E'role\t' || r.owner || E'\t' || r.id`,
  roster_entry: String.raw`E'held\t' || r.assignable || E'\t' || r.scope`,
  direct_grant: String.raw`E'held\t' || r.assignable || E'\t' || r.scope`,
  api_key: String.raw`E'key\t' || r.hash`,
};

/** Triggers write the feed, so no write can forget it: not a cascade, a restore or a repair by hand. */
export class ChangeFeed extends Migration {
  override up(): void {
    this.addSql(`create table rostra.change (
      xid xid8 not null default pg_current_xact_id(),
      at timestamptz not null default now(),
      keys text[] not null
    )`);
    this.addSql('create index on rostra.change (xid)');

    // A reader whose snapshot does not lie wholly after `pruned` may have missed a change, and starts anew.
    // The other two are the highest ids that have been pruned from the activity log.
    this.addSql(`create table rostra.feed (
      single boolean primary key default true check (single),
      pruned xid8 not null,
      log_pruned_id bigint not null default 0,
      log_pruned_xid xid8 not null default '0'
    )`);
    this.addSql(`insert into rostra.feed (pruned) values ('0')`);

    this.addSql(`create function rostra.everything_changed() returns trigger language plpgsql as $$
      begin
        insert into rostra.change (keys) values ('{*}');
        return null;
      end $$`);

    for (const [table, keys] of Object.entries(KEYS)) {
      this.addSql(`create function rostra.${table}_changed() returns trigger language plpgsql as $$
        declare
          found_keys text[] := array(select k from (select ${keys} from changed r) s (k) where k is not null limit 20001);
        begin
          if cardinality(found_keys) > 0 then
            insert into rostra.change (keys)
            values (case when cardinality(found_keys) > 20000 then '{*}' else found_keys end);
          end if;
          return null;
        end $$`);
      for (const [event, side] of [
        ['insert', 'new'],
        ['update', 'old'],
        ['update', 'new'],
        ['delete', 'old'],
      ]) {
        this.addSql(`create trigger feed_${event}_${side} after ${event} on rostra.${table}
          referencing ${side} table as changed execute function rostra.${table}_changed()`);
      }
      this.addSql(`create trigger feed_truncate after truncate on rostra.${table}
        execute function rostra.everything_changed()`);
    }

    // Whether an entry makes its holder a group's member depends on this flag.
    this.addSql(String.raw`create function rostra.suspends_changed() returns trigger language plpgsql as $$
      begin
        insert into rostra.change (keys)
        select array(select distinct E'holder\t' || assignable from rostra.roster_entry where stored_role = new.id);
        return null;
      end $$`);
    this.addSql(`create trigger feed_suspends after update on rostra.role
      for each row when (old.suspends <> new.suspends) execute function rostra.suspends_changed()`);
  }
}
