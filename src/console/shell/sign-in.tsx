import type { ComponentChildren, VNode } from 'preact';
import { Field, textOf } from '../ui/fields.js';
import { Brand } from '../ui/icon.js';
import { Problem } from '../ui/states.js';

export function Doorway({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <main class="doorway">
      <Brand />
      <div class="card">
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}

export function SignIn({
  reason,
  signIn,
}: {
  reason: string | undefined;
  signIn(token: string): void;
}): VNode {
  return (
    <Doorway title="Sign in">
      <p class="muted">
        See who can do what, and why. You will see and change only what your own rights allow.
      </p>
      <form
        method="post"
        onSubmit={(event) => {
          event.preventDefault();
          signIn(textOf(new FormData(event.currentTarget), 'token').replace(/^Bearer\s+/i, ''));
        }}
      >
        <Field
          label="Token or key"
          hint="A JWT, an API key or the operator's key. It is kept for this tab only."
        >
          <input name="token" type="password" autocomplete="off" required autofocus />
        </Field>
        {reason && <Problem error={new Error(reason)} />}
        <button class="primary">Sign in</button>
      </form>
    </Doorway>
  );
}
