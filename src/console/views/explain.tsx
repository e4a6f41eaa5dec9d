import type { VNode } from 'preact';
import * as queries from '../graphql/queries.js';
import { useSession } from '../state/context.js';
import type { Place } from '../state/place.js';
import { useLoad } from '../state/use-load.js';
import { Filters, PermissionField, SubjectField, TextField } from '../ui/fields.js';
import { objectOf } from '../ui/json.js';
import { Empty, Loaded } from '../ui/states.js';
import { DecisionPath } from './decision-path.js';

const FACTS = { resource: 'Resource', claims: 'Claims', context: 'Context' };

export function ExplainView({ place }: { place: Place }): VNode {
  const { me, route } = useSession();
  const { params } = route;
  const { subject = me, permission } = params;
  const load = useLoad(params, async (ask) => {
    if (!subject || !permission) return null;
    const facts = Object.entries(FACTS).map(([name, label]) => [name, objectOf(params[name], label)]);
    return ask(queries.check({ subject, permission, on: place.on, ...Object.fromEntries(facts) }));
  });
  return (
    <>
      <Filters action="Explain">
        <SubjectField
          place={place}
          value={subject}
          required
          readOnly={subject === me && !place.may('authz:decisions:read')}
        />
        <PermissionField place={place} value={permission} required />
        <TextField
          label="Scope"
          name="on"
          value={place.on}
          options={place.path.map(({ ref }) => ref)}
          required
        />
        <details open={Object.keys(FACTS).some((name) => params[name])}>
          <summary>Facts for conditions</summary>
          <div class="filters">
            {Object.entries(FACTS).map(([name, label]) => (
              <TextField key={name} label={label} name={name} value={params[name]} placeholder="{ }" />
            ))}
          </div>
        </details>
      </Filters>
      <Loaded load={load}>
        {(decision) =>
          decision && subject ? (
            <DecisionPath decision={decision} subject={subject} on={place.on} />
          ) : (
            <Empty title="Why can they, or why not?">
              Pick a subject and a permission to see the path through groups, role and rule to the answer.
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}
