import type { VNode } from 'preact';
import { useSession } from '../../state/context.js';
import type { Place } from '../../state/place.js';
import { hrefOf } from '../../state/route.js';
import { ByPermission } from './by-permission.js';
import { BySubject } from './by-subject.js';

export function ReviewView({ place }: { place: Place }): VNode {
  const byPermission = useSession().route.params.by === 'permission';
  const { on } = place;
  return (
    <>
      {place.may('authz:decisions:read') && (
        <nav class="segments" aria-label="Kind of review">
          <a href={hrefOf('review', { on })} aria-current={byPermission ? undefined : 'true'}>
            What a subject can reach
          </a>
          <a
            href={hrefOf('review', { on, by: 'permission' })}
            aria-current={byPermission ? 'true' : undefined}
          >
            Who holds a permission
          </a>
        </nav>
      )}
      {byPermission ? <ByPermission place={place} /> : <BySubject place={place} />}
      <p class="muted">
        <small>
          Conditions are judged now, on stored attributes. What depends on a request's own facts is left out.
        </small>
      </p>
    </>
  );
}
