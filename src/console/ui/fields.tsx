import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import * as queries from '../graphql/queries.js';
import type { Role } from '../graphql/types.js';
import { useSession } from '../state/context.js';
import { isTenant, type ScopeInfo } from '../state/scope-info.js';
import { buildHref, type Params } from '../state/route.js';
import { useDebounced, useLoad } from '../state/use-load.js';

const SUGGESTIONS = { first: 20 };

export const readFormText = (form: FormData, name: string): string => String(form.get(name) ?? '').trim();

export function Field(props: {
  label: string;
  hint?: string | undefined;
  children: ComponentChildren;
}): VNode {
  return (
    <div class="field">
      <label>
        <span>{props.label}</span>
        {props.children}
      </label>
      {props.hint && <small>{props.hint}</small>}
    </div>
  );
}

interface TextProps {
  label: string;
  name: string;
  value?: string | null | undefined;
  hint?: string | undefined;
  placeholder?: string;
  required?: boolean;
  readOnly?: boolean;
  options?: readonly string[] | undefined;
  onText?: (text: string) => void;
}

/** A text input with suggestions. It keeps what the viewer typed until `value` changes. */
export function TextField({ label, hint, value, options, onText, ...input }: TextProps): VNode {
  const list = useId();
  const element = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (element.current) element.current.value = value ?? '';
  }, [value]);
  return (
    <Field label={label} hint={hint}>
      <input
        {...input}
        ref={element}
        list={list}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onFocus={(event) => onText?.(event.currentTarget.value)}
        onInput={(event) => onText?.(event.currentTarget.value)}
      />
      <datalist id={list}>
        {options?.map((option) => (
          <option key={option} value={option} />
        ))}
      </datalist>
    </Field>
  );
}

export function PermissionField({ scope, ...props }: Partial<TextProps> & { scope: ScopeInfo }): VNode {
  const [text, setText] = useState<string>();
  const search = useDebounced(text);
  const { data } = useLoad([scope.on, search], async (execute) =>
    search !== undefined && scope.may('authz:roles:read')
      ? (await execute(queries.permissions(scope.on, search, SUGGESTIONS))).nodes.map(({ name }) => name)
      : [],
  );
  return <TextField label="Permission" name="permission" {...props} options={data} onText={setText} />;
}

/** Suggests the tenant's first members, but accepts any ref, because an assignable needs no registration. */
export function SubjectField({ scope, ...props }: Partial<TextProps> & { scope: ScopeInfo }): VNode {
  const [wanted, setWanted] = useState(false);
  const tenant = scope.path.findLast(({ ref }) => isTenant(ref))?.ref;
  const { data } = useLoad([tenant, wanted], async (execute) =>
    wanted && tenant && scope.may('authz:roster:read')
      ? (await execute(queries.members(tenant, SUGGESTIONS))).nodes.map(({ ref }) => ref)
      : [],
  );
  const fixed = { label: 'Subject', name: 'subject', placeholder: 'user:ada' };
  return <TextField {...fixed} {...props} options={data} onText={() => setWanted(true)} />;
}

/** The subject of a check or a review. It is locked to the viewer when they may not ask about others. */
export function CheckSubjectField({ scope, subject }: { scope: ScopeInfo; subject: string | null }): VNode {
  const { me } = useSession();
  return (
    <SubjectField
      scope={scope}
      value={subject}
      required
      readOnly={subject === me && !scope.may('authz:decisions:read')}
    />
  );
}

export const renderRoleOption = ({ name, level }: Role): VNode => (
  <option key={name} value={name}>
    {name} (level {level})
  </option>
);

/** Shows an expiry in local time, to the minute. An expiry that is not edited keeps its exact instant. */
export function ExpiryField({
  at,
  onChange,
}: {
  at: string | null;
  onChange(at: string | null): void;
}): VNode {
  const [initial] = useState(() => {
    const date = at === null ? null : new Date(at);
    return date ? new Date(+date - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16) : '';
  });
  return (
    <Field label="Expires" hint="In your time zone. Leave it empty for no expiry.">
      <input
        type="datetime-local"
        max="9999-12-31T23:59"
        defaultValue={initial}
        onInput={({ currentTarget: { value } }) => onChange(value ? new Date(value).toISOString() : null)}
      />
    </Field>
  );
}

/**
 * A form that writes its fields into the URL, together with the current scope and the parameters in `keep`.
 */
export function Filters(props: { action: string; keep?: Params; children: ComponentChildren }): VNode {
  const { route, refresh } = useSession();
  function apply(element: HTMLFormElement): void {
    const form = new FormData(element);
    const given = Object.fromEntries([...form.keys()].map((name) => [name, readFormText(form, name)]));
    const href = buildHref(route.view, { on: route.params.on, ...props.keep, ...given });
    if (href === location.hash) refresh();
    else location.hash = href;
  }
  return (
    <form
      class="filters"
      onSubmit={(event) => {
        event.preventDefault();
        apply(event.currentTarget);
      }}
      onChange={({ target, currentTarget }) => target instanceof HTMLSelectElement && apply(currentTarget)}
    >
      {props.children}
      <button>{props.action}</button>
    </form>
  );
}
