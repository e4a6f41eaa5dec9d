import type { VNode } from 'preact';
import type { Activity } from '../../graphql/types.js';
import { Ref } from '../../ui/text.js';

const LONGEST_VALUE = 400;

/** What happened, in the words that follow the target. */
function summaryOf({ kind, before, after }: Activity): string {
  const { role, permission, name, effect, when } = after ?? before ?? {};
  const pick = (made: string, changed: string, removed: string): string =>
    !after ? removed : before ? changed : made;
  const fate = pick('was created', 'was changed', 'was deleted');
  switch (kind) {
    case 'ENTRY':
      return `${pick('became', 'has a new expiry as', 'is no longer')} ${role}`;
    case 'GRANT':
      return `${after ? 'is' : 'is no longer'} ${effect === 'DENY' ? 'denied' : 'allowed'} ${permission}${when ? ' under a condition' : ''}`;
    case 'MEMBER':
      return after ? 'joined' : 'left';
    case 'ROLE':
      return `The role ${name} ${fate}`;
    case 'PERMISSION':
      return `The permission ${name} ${fate}`;
    case 'API_KEY':
      return after ? 'got an API key' : 'lost an API key';
    case 'ASSIGNABLE':
      return 'has new attributes';
    case 'ROLEABLE':
      return fate;
    case 'CUSTOM':
      return "(the application's event)";
  }
}

function textOf(value: unknown): string {
  const text = JSON.stringify(value) ?? '';
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

const isBlank = (value: unknown): boolean =>
  value == null || ['[]', '{}', 'false'].includes(JSON.stringify(value));

/** Of two lists, such as a role's rules, only the items that the other lacks. */
function beyond(value: unknown, other: unknown): unknown {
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
      { tone: 'bad', text: `− ${part}`, value: beyond(was, is) },
      { tone: 'good', text: `+ ${part}`, value: beyond(is, was) },
    ].filter(({ value }) => !isBlank(value) || (value === false && before && after));
  });
  return (
    <details class="change">
      <summary>
        {target && <Ref value={target} />} {summaryOf(activity)} <code class="muted">{action}</code>
      </summary>
      {lines.map(({ tone, text, value }) => (
        <code key={text} class={`line ${tone}`}>
          {text}: {textOf(value)}
        </code>
      ))}
      {lines.length === 0 && <small>It carries no details.</small>}
    </details>
  );
}
