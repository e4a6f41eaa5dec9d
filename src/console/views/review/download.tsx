import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Connection } from '../../graphql/call.js';
import { useSession } from '../../state/context.js';
import type { Execute } from '../../state/use-load.js';
import { Icon } from '../../ui/icon.js';
import { ErrorNotice } from '../../ui/states.js';
import { formatCsv } from './csv.js';

/** This is about as many rows as a spreadsheet can open. */
const MAX_ROWS = 1_000_000;

/** Without this mark, Excel reads the file in a local code page. */
const BYTE_ORDER_MARK = '\uFEFF';

interface Props {
  name: string;
  header: readonly string[];
  page(execute: Execute, after: string | undefined): Promise<Connection<readonly string[]>>;
}

/** A button that saves all pages of a list as one CSV file. If any page fails, no file is saved. */
export function Download({ name, header, page }: Props): VNode {
  const { api } = useSession();
  const [{ rows, error }, setState] = useState<{ rows?: number; error?: Error }>({});
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  async function collect(): Promise<void> {
    const { signal } = (running.current = new AbortController());
    const parts = [BYTE_ORDER_MARK, formatCsv([header])];
    try {
      for (let count = 0, after: string | undefined; ;) {
        setState({ rows: count });
        const { nodes, pageInfo } = await page((call) => api.execute(call, signal), after);
        count += nodes.length;
        if (count > MAX_ROWS) throw new Error('That is over a million rows. Choose a scope further down.');
        parts.push(formatCsv(nodes));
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
      {error && <ErrorNotice error={error} />}
    </>
  );
}

function save(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
