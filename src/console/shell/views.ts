import type { VNode } from 'preact';
import type { BuiltInPermission } from '../../model/names.js';
import { isTenant, type ScopeInfo } from '../state/scope-info.js';
import { buildHref, type Route } from '../state/route.js';
import { ActivityView } from '../views/activity/activity.js';
import { ExplainView } from '../views/explain.js';
import { ExplorerView } from '../views/explorer.js';
import { GrantsView } from '../views/grants.js';
import { MembersView } from '../views/members.js';
import { ReviewView } from '../views/review/review.js';
import { MatrixView } from '../views/roles/matrix.js';
import { RosterView } from '../views/roster/roster.js';

export interface View {
  readonly name: string;
  readonly title: string;
  readonly component: (props: { scope: ScopeInfo }) => VNode;
  /**
   * A viewer without this permission sees no tab for the view. A link still opens it, and shows the server's
   * error.
   */
  readonly needs?: BuiltInPermission;
}

export const VIEWS: readonly View[] = [
  { name: 'roster', title: 'Roster', component: RosterView },
  {
    name: 'members',
    title: 'Members',
    component: MembersView,
    needs: 'authz:roster:read',
  },
  { name: 'grants', title: 'Grants', component: GrantsView },
  { name: 'roles', title: 'Roles', component: MatrixView, needs: 'authz:roles:read' },
  { name: 'explain', title: 'Explain', component: ExplainView },
  { name: 'review', title: 'Review', component: ReviewView },
  {
    name: 'activity',
    title: 'Activity',
    component: ActivityView,
    needs: 'authz:activity:read',
  },
  { name: 'explorer', title: 'Explorer', component: ExplorerView },
];

export function hasTab({ name, needs }: View, { on, may }: ScopeInfo): boolean {
  return (name !== 'members' || isTenant(on)) && (needs === undefined || may(needs));
}

/**
 * Links to the current view on another scope, or to the roster if the view does not apply there. The explain
 * and review views keep their subject and permission.
 */
export function buildScopeHref({ view, params: { subject, permission, by } }: Route, on: string): string {
  const fits = view !== 'explorer' && (view !== 'members' || isTenant(on));
  const carriedParams = view === 'explain' || view === 'review' ? { by, subject, permission } : {};
  return buildHref((fits && view) || 'roster', { on, ...carriedParams });
}
