import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import * as queries from '../../graphql/queries.js';
import type { Activity } from '../../graphql/types.js';
import { useSession } from '../../state/context.js';
import type { ScopeInfo } from '../../state/scope-info.js';
import { useCall } from '../../state/use-load.js';
import { Field, Filters, SubjectField, TextField } from '../../ui/fields.js';
import { Empty, ErrorNotice } from '../../ui/states.js';
import { Paged, Table, usePageArgs } from '../../ui/table.js';
import { Ref, ScopeLink, Time } from '../../ui/text.js';
import { Change } from './change.js';
import { useLive } from './use-live.js';

const KINDS: Readonly<Record<Activity['kind'], string>> = {
  ENTRY: 'Roster entries',
  GRANT: 'Grants',
  MEMBER: 'Members',
  ROLEABLE: 'Scopes',
  ROLE: 'Roles',
  PERMISSION: 'Permissions',
  ASSIGNABLE: 'Attributes',
  API_KEY: 'API keys',
  CUSTOM: 'Application events',
};

/**
 * Returns the local midnight `daysLater` days after `day`. Text that is not a date is returned unchanged, for
 * the server to refuse.
 */
function startOfDay(day: string | undefined, daysLater: number): string | undefined {
  const date = new Date(`${day}T00:00`);
  date.setDate(date.getDate() + daysLater);
  return Number.isNaN(+date) ? day : date.toISOString();
}

export function ActivityView({ scope }: { scope: ScopeInfo }): VNode {
  const { actor, target, action, kind, from, to, after } = useSession().route.params;
  const filter = {
    within: scope.on,
    actor,
    target,
    action,
    kind,
    since: startOfDay(from, 0),
    until: startOfDay(to, 1),
  };
  const load = useCall(queries.activity(filter, usePageArgs()));
  const [paused, setPaused] = useState(false);
  const [stale, setStale] = useState(false);
  const live = useLive(paused || after ? null : filter, () => setStale(true));
  useEffect(() => {
    // A load in progress is allowed to finish. Otherwise a busy log would restart it for ever and never be
    // shown.
    if (!stale || load.busy) return;
    setStale(false);
    load.reload();
  }, [stale, load.busy]);
  const status =
    paused || after ? 'Paused' : live.connected ? 'Live' : live.error ? 'Not live' : 'Connecting';
  return (
    <>
      <div class="toolbar">
        <Filters action="Filter">
          <SubjectField scope={scope} label="Actor" name="actor" value={actor} placeholder="Anyone" />
          <SubjectField scope={scope} label="Target" name="target" value={target} placeholder="Anything" />
          <Field label="Kind">
            <select name="kind" value={kind ?? ''}>
              <option value="">All kinds</option>
              {Object.entries(KINDS).map(([value, label]) => (
                <option key={value} value={value}>
                  {label}
                </option>
              ))}
            </select>
          </Field>
          <details open={Boolean(action ?? from ?? to)}>
            <summary>More filters</summary>
            <div class="filters">
              <TextField label="Action" name="action" value={action} placeholder="assignRole" />
              <Field label="From">
                <input key={from} type="date" name="from" defaultValue={from} />
              </Field>
              <Field label="To">
                <input key={to} type="date" name="to" defaultValue={to} />
              </Field>
            </div>
          </details>
        </Filters>
        <span class="row live">
          <span class={status === 'Live' ? 'badge good pulse' : 'badge'} role="status">
            {status}
          </span>
          {!after && <button onClick={() => setPaused(!paused)}>{paused ? 'Resume' : 'Pause'}</button>}
        </span>
      </div>
      {live.error && !load.error && <ErrorNotice error={live.error} />}
      <Paged
        load={load}
        empty={<Empty title="No activity matches">Changes here and below appear as they happen.</Empty>}
      >
        {(rows) => (
          <Table
            label="Activity"
            rows={rows}
            getKey={({ id }) => id}
            columns={{
              When: ({ at }) => <Time at={at} />,
              Actor: (line) =>
                line.actor ? <Ref value={line.actor} /> : <span class="muted">Trusted call</span>,
              Change: (line) => <Change activity={line} />,
              On: ({ on }) => <ScopeLink on={on} view="activity" />,
            }}
          />
        )}
      </Paged>
    </>
  );
}
