import type { VNode } from 'preact';
import * as queries from '../graphql/queries.js';
import { useSession } from '../state/context.js';
import type { ScopeInfo } from '../state/scope-info.js';
import { useLoad } from '../state/use-load.js';
import { CheckSubjectField, Filters, PermissionField, TextField } from '../ui/fields.js';
import { parseJsonField } from '../ui/json.js';
import { Empty, Loaded } from '../ui/states.js';
import { DecisionPath } from './decision-path.js';

const CONDITION_INPUTS = { resource: 'Resource', claims: 'Claims', context: 'Context' };

export function ExplainView({ scope }: { scope: ScopeInfo }): VNode {
  const { me, route } = useSession();
  const { params } = route;
  const { subject = me, permission } = params;
  const load = useLoad(params, async (execute) => {
    if (!subject || !permission) return null;
    const inputs = Object.entries(CONDITION_INPUTS).map(([name, label]) => [
      name,
      parseJsonField(params[name], label),
    ]);
    return execute(queries.check({ subject, permission, on: scope.on, ...Object.fromEntries(inputs) }));
  });
  return (
    <>
      <Filters action="Explain">
        <CheckSubjectField scope={scope} subject={subject} />
        <PermissionField scope={scope} value={permission} required />
        <TextField
          label="Scope"
          name="on"
          value={scope.on}
          options={scope.path.map(({ ref }) => ref)}
          required
        />
        <details open={Object.keys(CONDITION_INPUTS).some((name) => params[name])}>
          <summary>Facts for conditions</summary>
          <div class="filters">
            {Object.entries(CONDITION_INPUTS).map(([name, label]) => (
              <TextField key={name} label={label} name={name} value={params[name]} placeholder="{ }" />
            ))}
          </div>
        </details>
      </Filters>
      <Loaded load={load}>
        {(decision) =>
          decision && subject ? (
            <DecisionPath decision={decision} subject={subject} on={scope.on} />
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
