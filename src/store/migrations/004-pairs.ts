import { Migration } from '@mikro-orm/migrations';
import { PLANS } from './003-load-and-lock.js';

const pairs = 'unnest(assignables, scopes) w (assignable, scope)';

/** `offset 0` makes it one look-up for each key, whatever the planner believes of the table's size. */
function each(keys: string, table: string, match: string): string {
  return `(select json_agg(t) from ${keys}, lateral (select * from rostra.${table} t where ${match} offset 0) t)`;
}

export class Pairs extends Migration {
  override up(): void {
    // What each assignable holds on the scope beside it. `holders` are the same assignables, each once.
    this.addSql(`create function rostra.pairs(assignables text[], scopes text[], holders text[])
      returns json language plpgsql stable ${PLANS} as $$
      begin
        return (select json_build_object(
          'entries', ${each(pairs, 'roster_entry', 't.assignable = w.assignable and t.scope = w.scope')},
          -- Most scopes have no grants at all.
          'grants', case when exists (select from (select distinct unnest(scopes)) w (scope), lateral (
              select from rostra.direct_grant t where t.scope = w.scope order by t.assignable, t.permission limit 1) t)
            then ${each(pairs, 'direct_grant', 't.assignable = w.assignable and t.scope = w.scope')} end,
          'members', ${each('unnest(holders) w', 'member', 't.assignable = w')},
          'attributes', ${each('unnest(holders) w', 'assignable', 't.ref = w')}));
      end $$`);

    // The feed's rows are short-lived, and compressing a bulk write's keys takes longer than storing them.
    this.addSql('alter table rostra.change alter keys set storage external');
  }
}
