import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import * as queries from '../graphql/queries.js';
import { useSession } from '../state/context.js';
import { isTenant, type Place } from '../state/place.js';
import { hrefOf, type Params } from '../state/route.js';
import { useLoad, useSettled } from '../state/use-load.js';

const SUGGESTIONS = { first: 20 };

export const textOf = (form: FormData, name: string): string => String(form.get(name) ?? '').trim();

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

/** It keeps what is typed until `value` changes. */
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

export function PermissionField({ place, ...props }: Partial<TextProps> & { place: Place }): VNode {
  const [text, setText] = useState<string>();
  const search = useSettled(text);
  const { data } = useLoad([place.on, search], async (ask) =>
    search !== undefined && place.may('authz:roles:read')
      ? (await ask(queries.permissions(place.on, search, SUGGESTIONS))).nodes.map(({ name }) => name)
      : [],
  );
  return <TextField label="Permission" name="permission" {...props} options={data} onText={setText} />;
}

/** Any ref will do, since an assignable needs no registration. The tenant's first members are suggested. */
export function SubjectField({ place, ...props }: Partial<TextProps> & { place: Place }): VNode {
  const [wanted, setWanted] = useState(false);
  const tenant = place.path.findLast(({ ref }) => isTenant(ref))?.ref;
  const { data } = useLoad([tenant, wanted], async (ask) =>
    wanted && tenant && place.may('authz:roster:read')
      ? (await ask(queries.members(tenant, SUGGESTIONS))).nodes.map(({ ref }) => ref)
      : [],
  );
  const fixed = { label: 'Subject', name: 'subject', placeholder: 'user:ada' };
  return <TextField {...fixed} {...props} options={data} onText={() => setWanted(true)} />;
}

/** The input shows local time to the minute. An expiry that is left alone keeps its exact instant. */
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

/** Puts its fields into the address, beside the scope and `keep`. */
export function Filters(props: { action: string; keep?: Params; children: ComponentChildren }): VNode {
  const { route, refresh } = useSession();
  function apply(element: HTMLFormElement): void {
    const form = new FormData(element);
    const given = Object.fromEntries([...form.keys()].map((name) => [name, textOf(form, name)]));
    const href = hrefOf(route.view, { on: route.params.on, ...props.keep, ...given });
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
