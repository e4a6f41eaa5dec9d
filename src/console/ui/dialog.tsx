import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Call } from '../graphql/call.js';
import { useSession } from '../state/context.js';
import { Problem } from './states.js';

export interface Closable {
  close(): void;
}

/** Holds at most one dialog for a view: what to render, and how to open one. */
export function useDialog(): [VNode | null, (make: (close: () => void) => VNode) => void] {
  const [dialog, setDialog] = useState<VNode | null>(null);
  return [dialog, (make) => setDialog(make(() => setDialog(null)))];
}

interface Props extends Closable {
  title: string;
  action: string;
  danger?: boolean;
  /** The write, and the sentence that reports it. */
  submit(form: FormData): [Call<unknown>, string];
  /** Stands opposite the buttons. */
  aside?: ComponentChildren;
  children: ComponentChildren;
}

/** A form that makes one write. After a refusal it stays open, with the server's reason and all that was typed. */
export function WriteDialog({ title, action, danger, submit, close, aside, children }: Props): VNode {
  const { api, wrote } = useSession();
  const dialog = useRef<HTMLDialogElement>(null);
  const [{ busy, error }, setState] = useState<{ busy?: boolean; error?: Error }>({});
  const id = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // Closing it before it goes hands the focus back to the button that opened it.
    return () => element?.close();
  }, []);

  async function send(form: HTMLFormElement): Promise<void> {
    setState({ busy: true });
    try {
      const [call, message] = submit(new FormData(form));
      await api.ask(call);
      close();
      wrote(message);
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
        {error && <Problem error={error} />}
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
