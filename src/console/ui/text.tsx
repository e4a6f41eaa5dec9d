import type { VNode } from 'preact';
import type { Role } from '../graphql/types.js';
import { buildHref } from '../state/route.js';

/** `bdi` keeps an id's direction marks from reordering the text around it. */
export function Ref({ value }: { value: string }): VNode {
  const split = value.indexOf(':') + 1;
  return (
    <bdi class="ref">
      <span class="muted">{value.slice(0, split)}</span>
      {value.slice(split)}
    </bdi>
  );
}

export function ScopeLink({ on, view = 'roster' }: { on: string; view?: string }): VNode {
  return (
    <a class="quiet" href={buildHref(view, { on })}>
      <Ref value={on} />
    </a>
  );
}

export function RoleBadge({ role }: { role: Pick<Role, 'name'> & Partial<Role> }): VNode {
  const tone = role.suspends ? 'bad' : role.bypass ? 'warn' : 'accent';
  return (
    <bdi class={`badge ${tone}`} title={role.title ?? undefined}>
      {role.name}
    </bdi>
  );
}

export function Time({ at, never = 'Never' }: { at: string | null; never?: string }): VNode {
  if (at === null) return <span class="muted">{never}</span>;
  return (
    <time dateTime={at} title={at}>
      {new Date(at).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })}
    </time>
  );
}
