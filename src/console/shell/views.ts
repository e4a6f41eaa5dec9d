import type { VNode } from 'preact';
import type { BuiltInPermission } from '../../model/names.js';
import { isTenant, type Place } from '../state/place.js';
import { hrefOf, type Route } from '../state/route.js';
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
  readonly component: (props: { place: Place }) => VNode;
  /** Without it the view gets no tab. A link still opens it, and shows the server's refusal. */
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

export function isOffered({ name, needs }: View, { on, may }: Place): boolean {
  return (name !== 'members' || isTenant(on)) && (needs === undefined || may(needs));
}

/** The same view and question on another scope. */
export function hrefOn({ view, params: { subject, permission, by } }: Route, on: string): string {
  const fits = view !== 'explorer' && (view !== 'members' || isTenant(on));
  const question = view === 'explain' || view === 'review' ? { by, subject, permission } : {};
  return hrefOf((fits && view) || 'roster', { on, ...question });
}
