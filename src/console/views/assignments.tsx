import type { VNode } from 'preact';
import { useSession } from '../state/context.js';
import type { ScopeInfo } from '../state/scope-info.js';
import { buildHref } from '../state/route.js';
import { Field, Filters, SubjectField } from '../ui/fields.js';
import { Icon } from '../ui/icon.js';
import { Ref, ScopeLink } from '../ui/text.js';

/**
 * Builds the filter for a list of entries or grants from the URL. A viewer who may not read the roster gets
 * only their own.
 */
export function useAssignmentFilter({ on, may }: ScopeInfo): object {
  const { me, route } = useSession();
  const { subject, show } = route.params;
  return {
    ...(show === 'below' ? { within: on } : { on, inherited: show !== 'here' }),
    assignable: may('authz:roster:read') ? subject : me,
  };
}

export function AssignmentFilters({ scope, what }: { scope: ScopeInfo; what: string }): VNode {
  const { subject, show } = useSession().route.params;
  const canRead = scope.may('authz:roster:read');
  return (
    <Filters action="Filter">
      {canRead && <SubjectField scope={scope} value={subject} />}
      <Field label={canRead ? 'Show' : `Show your own ${what}`}>
        <select name="show" value={show ?? ''}>
          <option value="">Here and above</option>
          <option value="here">Here only</option>
          <option value="below">Here and below</option>
        </select>
      </Field>
    </Filters>
  );
}

export function HeldOn({ on, scope, view }: { on: string; scope: ScopeInfo; view: string }): VNode {
  const below = useSession().route.params.show === 'below';
  if (on === scope.on) return <span class="muted">Here</span>;
  return (
    <span class="row">
      {!below && (
        <span class="badge">
          <Icon name="inherited" /> Inherited
        </span>
      )}
      <ScopeLink on={on} view={view} />
    </span>
  );
}

export function SubjectLink({ subject, on }: { subject: string; on: string }): VNode {
  return (
    <a class="quiet" href={buildHref('review', { on, subject })}>
      <Ref value={subject} />
    </a>
  );
}
