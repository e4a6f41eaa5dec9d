import type { VNode } from 'preact';
import { useSession } from '../state/context.js';
import type { Place } from '../state/place.js';
import { hrefOf } from '../state/route.js';
import { Field, Filters, SubjectField } from '../ui/fields.js';
import { Icon } from '../ui/icon.js';
import { Ref, ScopeLink } from '../ui/text.js';

/** The filter of a list of entries or grants. Someone who may not read the roster gets their own. */
export function useHoldingFilter({ on, may }: Place): object {
  const { me, route } = useSession();
  const { subject, show } = route.params;
  return {
    ...(show === 'below' ? { within: on } : { on, inherited: show !== 'here' }),
    assignable: may('authz:roster:read') ? subject : me,
  };
}

export function HoldingFilters({ place, what }: { place: Place; what: string }): VNode {
  const { subject, show } = useSession().route.params;
  const reads = place.may('authz:roster:read');
  return (
    <Filters action="Filter">
      {reads && <SubjectField place={place} value={subject} />}
      <Field label={reads ? 'Show' : `Show your own ${what}`}>
        <select name="show" value={show ?? ''}>
          <option value="">Here and above</option>
          <option value="here">Here only</option>
          <option value="below">Here and below</option>
        </select>
      </Field>
    </Filters>
  );
}

export function HeldOn({ on, place, view }: { on: string; place: Place; view: string }): VNode {
  const below = useSession().route.params.show === 'below';
  if (on === place.on) return <span class="muted">Here</span>;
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
    <a class="quiet" href={hrefOf('review', { on, subject })}>
      <Ref value={subject} />
    </a>
  );
}
