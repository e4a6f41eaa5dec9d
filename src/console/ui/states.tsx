import type { ComponentChildren, VNode } from 'preact';
import { Refusal } from '../graphql/client.js';
import type { Load } from '../state/use-load.js';

export function Problem({ error, retry }: { error: Error; retry?: () => void }): VNode {
  const code = error instanceof Refusal ? error.code : '';
  const passing = !['FORBIDDEN', 'BAD_USER_INPUT', 'ACCOUNT_SUSPENDED'].includes(code);
  return (
    <div class="notice bad" role="alert">
      <p>
        {code && <code>{code}</code>} {error.message}
      </p>
      {retry && passing && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

export function Loading(): VNode {
  return (
    <div class="loading" role="status" aria-busy="true" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}

export function Loaded<Data>({
  load,
  children,
}: {
  load: Load<Data>;
  children: (data: Data) => ComponentChildren;
}): VNode {
  if (load.error && !load.busy) return <Problem error={load.error} retry={load.reload} />;
  if (load.data === undefined) return <Loading />;
  return (
    <div class="loaded" aria-busy={load.busy}>
      {children(load.data)}
    </div>
  );
}
