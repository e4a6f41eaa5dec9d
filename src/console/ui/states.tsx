import type { ComponentChildren, VNode } from 'preact';
import { ApiError } from '../graphql/client.js';
import type { LoadState } from '../state/use-load.js';

export function ErrorNotice({ error, retry }: { error: Error; retry?: () => void }): VNode {
  const code = error instanceof ApiError ? error.code : '';
  const isRetryable = !['FORBIDDEN', 'BAD_USER_INPUT', 'ACCOUNT_SUSPENDED'].includes(code);
  return (
    <div class="notice bad" role="alert">
      <p>
        {code && <code>{code}</code>} {error.message}
      </p>
      {retry && isRetryable && (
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
  load: LoadState<Data>;
  children: (data: Data) => ComponentChildren;
}): VNode {
  if (load.error && !load.busy) return <ErrorNotice error={load.error} retry={load.reload} />;
  if (load.data === undefined) return <Loading />;
  return (
    <div class="loaded" aria-busy={load.busy}>
      {children(load.data)}
    </div>
  );
}
