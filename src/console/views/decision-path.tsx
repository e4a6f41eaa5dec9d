import type { ComponentChildren, VNode } from 'preact';
import type { Decision } from '../graphql/types.js';
import { Icon, type IconName } from '../ui/icon.js';
import { Ref, RoleBadge, ScopeLink } from '../ui/text.js';

const REASONS: Readonly<Record<Decision['reason'], string>> = {
  SUSPENDED: 'A role suspends them, whatever else they hold',
  UNKNOWN_PERMISSION: "This scope's catalogue has no such permission",
  BYPASS: 'A role with bypass has every permission',
  DIRECT_DENY: 'A grant denies it, which beats every role',
  DIRECT_ALLOW: 'A grant allows it',
  ROLE_ALLOW: 'A role allows it',
  ROLE_FORBID: 'A role forbids it, and no other allows it',
  NO_RULE: 'Nothing allows it',
};

function Step(props: { icon: IconName; label: string; tone?: string; children: ComponentChildren }): VNode {
  return (
    <li>
      <span class={`dot ${props.tone ?? ''}`}>
        <Icon name={props.icon} />
      </span>
      <div>
        <small>{props.label}</small>
        {props.children}
      </div>
    </li>
  );
}

interface Props {
  decision: Decision;
  subject: string;
  on: string;
}

export function DecisionPath({
  decision: { allowed, reason, explanation, source },
  subject,
  on,
}: Props): VNode {
  const tone = allowed ? 'good' : 'bad';
  const verb = allowed ? 'Allows' : source?.role ? 'Forbids' : 'Denies';
  return (
    <section class="card decision" aria-label="Decision">
      <div class={`verdict ${tone}`} role="status">
        <h2>{allowed ? 'Allowed' : 'Not allowed'}</h2>
        <p>{explanation}</p>
      </div>
      <ol class="path">
        <Step icon="subject" label="Subject">
          <Ref value={subject} />
        </Step>
        {source?.via.map((group) => (
          <Step key={group} icon="group" label="Is in the group">
            <ScopeLink on={group} />
          </Step>
        ))}
        {source && (
          <Step icon="role" label={source.role === null ? 'Holds a grant' : 'Holds the role'}>
            {source.role !== null && (
              <RoleBadge role={{ name: source.role, suspends: reason === 'SUSPENDED' }} />
            )}{' '}
            on <ScopeLink on={source.on} view={source.role === null ? 'grants' : 'roster'} />
            {source.on !== on && (
              <span class="muted">
                , which is above <Ref value={on} />
              </span>
            )}
          </Step>
        )}
        {source?.includes.map((name) => (
          <Step key={name} icon="inherited" label="Which includes">
            <RoleBadge role={{ name }} />
          </Step>
        ))}
        {source?.rule && (
          <Step icon="rule" label="Rule">
            {verb} <code>{source.rule.permission}</code>
            {source.rule.when && (
              <>
                {' when '}
                <code>{source.rule.when}</code>
              </>
            )}
            {source.conditionError && (
              <p class="notice warn">The condition failed: {source.conditionError}</p>
            )}
          </Step>
        )}
        <Step icon={allowed ? 'allow' : 'forbid'} label="Answer" tone={tone}>
          {REASONS[reason]} <code class="muted">{reason}</code>
        </Step>
      </ol>
    </section>
  );
}
