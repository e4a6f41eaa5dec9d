import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Page } from '../../graphql/call.js';
import { useSession } from '../../state/context.js';
import type { Ask } from '../../state/use-load.js';
import { Icon } from '../../ui/icon.js';
import { Problem } from '../../ui/states.js';
import { csvOf } from './csv.js';

/** About what a spreadsheet can open. */
const MAX_ROWS = 1_000_000;

/** Without it, Excel reads the file in a local code page. */
const BYTE_ORDER_MARK = '\uFEFF';

interface Props {
  name: string;
  header: readonly string[];
  page(ask: Ask, after: string | undefined): Promise<Page<readonly string[]>>;
}

/** Saves all the pages of a list as one file, or no file at all. */
export function Download({ name, header, page }: Props): VNode {
  const { api } = useSession();
  const [{ rows, error }, setState] = useState<{ rows?: number; error?: Error }>({});
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  async function collect(): Promise<void> {
    const { signal } = (running.current = new AbortController());
    const parts = [BYTE_ORDER_MARK, csvOf([header])];
    try {
      for (let count = 0, after: string | undefined; ;) {
        setState({ rows: count });
        const { nodes, pageInfo } = await page((call) => api.ask(call, signal), after);
        count += nodes.length;
        if (count > MAX_ROWS) throw new Error('That is over a million rows. Choose a scope further down.');
        parts.push(csvOf(nodes));
        if (!pageInfo.hasNextPage || pageInfo.endCursor === null) break;
        after = pageInfo.endCursor;
      }
      save(
        new Blob(parts, { type: 'text/csv' }),
        `${name.replace(/[^\p{L}\p{N}]+/gu, '-').slice(0, 100)}.csv`,
      );
      setState({});
    } catch (failure) {
      setState(signal.aborted ? {} : { error: failure as Error });
    }
  }

  return (
    <>
      <button onClick={() => (rows === undefined ? void collect() : running.current?.abort())}>
        <Icon name="download" />{' '}
        {rows === undefined ? 'Download CSV' : `Cancel (${rows.toLocaleString()} rows so far)`}
      </button>
      {error && <Problem error={error} />}
    </>
  );
}

function save(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
