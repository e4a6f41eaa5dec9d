import type { VNode } from 'preact';
import type { Stance } from '../../graphql/types.js';
import { Icon } from '../../ui/icon.js';

type Look = Pick<Stance, 'effect'> & Partial<Stance>;

export function describe(stance: Stance | undefined, permission: string): string {
  if (!stance) return 'No rule';
  const { effect, rule, inheritedFrom, conditional } = stance;
  if (!rule) return 'Allowed by bypass';
  const condition = rule.when ? ` if ${rule.when}` : conditional ? ' if no conditional forbid applies' : '';
  return [
    effect === 'ALLOW' ? 'Allowed' : 'Forbidden',
    rule.permission === permission ? '' : ` by the rule ${rule.permission}`,
    condition,
    inheritedFrom === null ? '' : `, inherited from ${inheritedFrom}`,
  ].join('');
}

/** Shape carries each meaning as well as colour does. */
export function Mark({ stance }: { stance: Look | undefined }): VNode {
  if (!stance) return <span class="mark none" aria-hidden="true" />;
  const { effect, inheritedFrom, conditional, direct } = stance;
  const tone = conditional ? 'warn' : effect === 'ALLOW' ? 'good' : 'bad';
  return (
    <span class={`mark ${tone}${inheritedFrom ? ' inherited' : ''}`} aria-hidden="true">
      {inheritedFrom && <Icon name="inherited" />}
      <Icon name={effect === 'ALLOW' ? 'allow' : 'forbid'} />
      {direct === false && '*'}
      {conditional && 'if'}
    </span>
  );
}

const LEGEND: Readonly<Record<string, Look>> = {
  Allow: { effect: 'ALLOW' },
  Forbid: { effect: 'FORBID' },
  'Inherited from an included role': { effect: 'ALLOW', inheritedFrom: 'another' },
  Conditional: { effect: 'ALLOW', conditional: true },
  'Wildcard or bypass': { effect: 'ALLOW', direct: false },
};

export function Legend(): VNode {
  return (
    <ul class="legend" aria-label="Legend">
      {Object.entries(LEGEND).map(([meaning, stance]) => (
        <li key={meaning}>
          <Mark stance={stance} /> {meaning}
        </li>
      ))}
    </ul>
  );
}
