import type { ComponentChildren, VNode } from 'preact';
import { Field, readFormText } from '../ui/fields.js';
import { Brand } from '../ui/icon.js';
import { ErrorNotice } from '../ui/states.js';

export function SignInLayout({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <main class="sign-in">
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
    <SignInLayout title="Sign in">
      <p class="muted">
        See who can do what, and why. You will see and change only what your own rights allow.
      </p>
      <form
        method="post"
        onSubmit={(event) => {
          event.preventDefault();
          signIn(readFormText(new FormData(event.currentTarget), 'token').replace(/^Bearer\s+/i, ''));
        }}
      >
        <Field
          label="Token or key"
          hint="A JWT, an API key or the operator's key. It is kept for this tab only."
        >
          <input name="token" type="password" autocomplete="off" required autofocus />
        </Field>
        {reason && <ErrorNotice error={new Error(reason)} />}
        <button class="primary">Sign in</button>
      </form>
    </SignInLayout>
  );
}
