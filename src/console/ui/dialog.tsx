import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Call } from '../graphql/call.js';
import { useSession } from '../state/context.js';
import { ErrorNotice } from './states.js';

export interface Closable {
  close(): void;
}

/**
 * Holds at most one dialog for a view. It returns the element to render, and a function that opens a dialog.
 */
export function useDialog(): [VNode | null, (make: (close: () => void) => VNode) => void] {
  const [dialog, setDialog] = useState<VNode | null>(null);
  return [dialog, (make) => setDialog(make(() => setDialog(null)))];
}

interface Props extends Closable {
  title: string;
  action: string;
  danger?: boolean;
  /** Returns the mutation to send, and the message to show when it succeeds. */
  submit(form: FormData): [Call<unknown>, string];
  /** Content for the side of the footer opposite the buttons. */
  aside?: ComponentChildren;
  children: ComponentChildren;
}

/**
 * A dialog that sends one mutation. If that fails, it stays open with the error and everything that was
 * typed.
 */
export function WriteDialog({ title, action, danger, submit, close, aside, children }: Props): VNode {
  const { api, reportWrite } = useSession();
  const dialog = useRef<HTMLDialogElement>(null);
  const [{ busy, error }, setState] = useState<{ busy?: boolean; error?: Error }>({});
  const id = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // Closing the dialog before it is removed returns the focus to the button that opened it.
    return () => element?.close();
  }, []);

  async function send(form: HTMLFormElement): Promise<void> {
    setState({ busy: true });
    try {
      const [call, message] = submit(new FormData(form));
      await api.execute(call);
      close();
      reportWrite(message);
    } catch (failure) {
      setState({ error: failure as Error });
    }
  }

  return (
    <dialog ref={dialog} aria-labelledby={id} onCancel={close}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (!busy) void send(event.currentTarget);
        }}
      >
        <h2 id={id}>{title}</h2>
        {children}
        {error && <ErrorNotice error={error} />}
        <div class="buttons">
          <span class="aside">{aside}</span>
          <button type="button" onClick={close}>
            Cancel
          </button>
          <button class={danger ? 'danger' : 'primary'} aria-disabled={busy}>
            {action}
          </button>
        </div>
      </form>
    </dialog>
  );
}
