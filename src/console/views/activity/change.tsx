import type { VNode } from 'preact';
import type { Activity } from '../../graphql/types.js';
import { Ref } from '../../ui/text.js';

const MAX_VALUE_LENGTH = 400;

/** Describes what happened, in words that follow the target's ref. */
function summarize({ kind, before, after }: Activity): string {
  const { role, permission, name, effect, when } = after ?? before ?? {};
  const pick = (made: string, changed: string, removed: string): string =>
    !after ? removed : before ? changed : made;
  const verbPhrase = pick('was created', 'was changed', 'was deleted');
  switch (kind) {
    case 'ENTRY':
      return `${pick('became', 'has a new expiry as', 'is no longer')} ${role}`;
    case 'GRANT':
      return `${after ? 'is' : 'is no longer'} ${effect === 'DENY' ? 'denied' : 'allowed'} ${permission}${when ? ' under a condition' : ''}`;
    case 'MEMBER':
      return after ? 'joined' : 'left';
    case 'ROLE':
      return `The role ${name} ${verbPhrase}`;
    case 'PERMISSION':
      return `The permission ${name} ${verbPhrase}`;
    case 'API_KEY':
      return after ? 'got an API key' : 'lost an API key';
    case 'ASSIGNABLE':
      return 'has new attributes';
    case 'ROLEABLE':
      return verbPhrase;
    case 'CUSTOM':
      return "(the application's event)";
  }
}

function formatValue(value: unknown): string {
  const text = JSON.stringify(value) ?? '';
  return text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;
}

const isBlank = (value: unknown): boolean =>
  value == null || ['[]', '{}', 'false'].includes(JSON.stringify(value));

/**
 * If both values are lists, such as a role's rules, returns the items that `other` lacks. Otherwise returns
 * `value`.
 */
function subtractList(value: unknown, other: unknown): unknown {
  if (!Array.isArray(value) || !Array.isArray(other)) return value;
  const known = new Set(other.map((item) => JSON.stringify(item)));
  return value.filter((item) => !known.has(JSON.stringify(item)));
}

export function Change({ activity }: { activity: Activity }): VNode {
  const { target, action, before, after } = activity;
  const lines = Object.keys({ ...before, ...after }).flatMap((part) => {
    const [was, is] = [before?.[part], after?.[part]];
    if (JSON.stringify(was) === JSON.stringify(is)) return [];
    return [
      { tone: 'bad', text: `− ${part}`, value: subtractList(was, is) },
      { tone: 'good', text: `+ ${part}`, value: subtractList(is, was) },
    ].filter(({ value }) => !isBlank(value) || (value === false && before && after));
  });
  return (
    <details class="change">
      <summary>
        {target && <Ref value={target} />} {summarize(activity)} <code class="muted">{action}</code>
      </summary>
      {lines.map(({ tone, text, value }) => (
        <code key={text} class={`line ${tone}`}>
          {text}: {formatValue(value)}
        </code>
      ))}
      {lines.length === 0 && <small>It carries no details.</small>}
    </details>
  );
}
