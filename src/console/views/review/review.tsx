import type { VNode } from 'preact';
import { useSession } from '../../state/context.js';
import type { ScopeInfo } from '../../state/scope-info.js';
import { buildHref } from '../../state/route.js';
import { ByPermission } from './by-permission.js';
import { BySubject } from './by-subject.js';

export function ReviewView({ scope }: { scope: ScopeInfo }): VNode {
  const byPermission = useSession().route.params.by === 'permission';
  const { on } = scope;
  return (
    <>
      {scope.may('authz:decisions:read') && (
        <nav class="segments" aria-label="Kind of review">
          <a href={buildHref('review', { on })} aria-current={byPermission ? undefined : 'true'}>
            What a subject can reach
          </a>
          <a
            href={buildHref('review', { on, by: 'permission' })}
            aria-current={byPermission ? 'true' : undefined}
          >
            Who holds a permission
          </a>
        </nav>
      )}
      {byPermission ? <ByPermission scope={scope} /> : <BySubject scope={scope} />}
      <p class="muted">
        <small>
          Conditions are judged now, on stored attributes. What depends on a request's own facts is left out.
        </small>
      </p>
    </>
  );
}
