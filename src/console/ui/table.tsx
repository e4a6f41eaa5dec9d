import type { ComponentChildren, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { Page, Slice } from '../graphql/call.js';
import { useSession } from '../state/context.js';
import { hrefOf } from '../state/route.js';
import type { Load } from '../state/use-load.js';
import { Loaded } from './states.js';

const PAGE_SIZE = 25;

export function useSlice(first = PAGE_SIZE): Slice {
  return { first, after: useSession().route.params.after };
}

/** One page of a list, with its loading, error and empty states and the way to the next. */
export function Paged<Node>({
  load,
  empty,
  children,
}: {
  load: Load<Page<Node>>;
  empty: VNode;
  children: (nodes: readonly Node[]) => ComponentChildren;
}): VNode {
  const { view, params } = useSession().route;
  // Cursors lead only forwards, so the way back is known only for pages that were reached from here.
  const earlier = useRef(new Map<string, string | undefined>()).current;
  const { after } = params;
  const next = load.data?.pageInfo.hasNextPage ? load.data.pageInfo.endCursor : null;
  if (next) earlier.set(next, after);
  const to = (cursor: string | undefined): string => hrefOf(view, { ...params, after: cursor });
  return (
    <>
      <Loaded load={load}>{({ nodes }) => (nodes.length === 0 ? empty : children(nodes))}</Loaded>
      {(after || next) && (
        <nav class="pager" aria-label="Pages">
          {after && (
            <a key="back" class="button" href={to(earlier.get(after))}>
              {earlier.has(after) ? 'Previous' : 'First page'}
            </a>
          )}
          {(next || load.busy) && (
            <a key="next" class="button" href={to(next ?? after)}>
              Next
            </a>
          )}
        </nav>
      )}
    </>
  );
}

export type Columns<Row> = Readonly<Record<string, ((row: Row) => ComponentChildren) | false>>;

/** At a phone's width each row becomes a card, labelled from `data-label`. */
export function Table<Row>({
  label,
  rows,
  keyOf,
  columns,
}: {
  label: string;
  rows: readonly Row[];
  keyOf: (row: Row) => unknown;
  columns: Columns<Row>;
}): VNode {
  const shown = Object.entries(columns).flatMap(([name, cell]) => (cell ? [{ name, cell }] : []));
  return (
    <div class="card">
      <table class="list" aria-label={label}>
        <thead>
          <tr>
            {shown.map(({ name }) => (
              <th key={name} scope="col">
                <span class={name === 'Actions' ? 'unseen' : undefined}>{name}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={JSON.stringify(keyOf(row))}>
              {shown.map(({ name, cell }) => (
                <td key={name} data-label={name}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
