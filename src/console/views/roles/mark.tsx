import type { VNode } from 'preact';
import type { RolePermission } from '../../graphql/types.js';
import { Icon } from '../../ui/icon.js';

type MarkAppearance = Pick<RolePermission, 'effect'> & Partial<RolePermission>;

export function describeRolePermission(
  rolePermission: RolePermission | undefined,
  permission: string,
): string {
  if (!rolePermission) return 'No rule';
  const { effect, rule, inheritedFrom, conditional } = rolePermission;
  if (!rule) return 'Allowed by bypass';
  const condition = rule.when ? ` if ${rule.when}` : conditional ? ' if no conditional forbid applies' : '';
  return [
    effect === 'ALLOW' ? 'Allowed' : 'Forbidden',
    rule.permission === permission ? '' : ` by the rule ${rule.permission}`,
    condition,
    inheritedFrom === null ? '' : `, inherited from ${inheritedFrom}`,
  ].join('');
}

/**
 * The symbol in a cell of the matrix. Each meaning has its own shape, so that none depends on colour alone.
 */
export function Mark({ rolePermission }: { rolePermission: MarkAppearance | undefined }): VNode {
  if (!rolePermission) return <span class="mark none" aria-hidden="true" />;
  const { effect, inheritedFrom, conditional, direct } = rolePermission;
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

const LEGEND: Readonly<Record<string, MarkAppearance>> = {
  Allow: { effect: 'ALLOW' },
  Forbid: { effect: 'FORBID' },
  'Inherited from an included role': { effect: 'ALLOW', inheritedFrom: 'another' },
  Conditional: { effect: 'ALLOW', conditional: true },
  'Wildcard or bypass': { effect: 'ALLOW', direct: false },
};

export function Legend(): VNode {
  return (
    <ul class="legend" aria-label="Legend">
      {Object.entries(LEGEND).map(([meaning, rolePermission]) => (
        <li key={meaning}>
          <Mark rolePermission={rolePermission} /> {meaning}
        </li>
      ))}
    </ul>
  );
}
