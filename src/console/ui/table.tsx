import type { ComponentChildren, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { Connection, PageArgs } from '../graphql/call.js';
import { useSession } from '../state/context.js';
import { buildHref } from '../state/route.js';
import type { LoadState } from '../state/use-load.js';
import { Loaded } from './states.js';

const PAGE_SIZE = 25;

export function usePageArgs(first = PAGE_SIZE): PageArgs {
  return { first, after: useSession().route.params.after };
}

/** Shows one page of a list, with its loading, error and empty states and the links to other pages. */
export function Paged<Item>({
  load,
  empty,
  children,
}: {
  load: LoadState<Connection<Item>>;
  empty: VNode;
  children: (nodes: readonly Item[]) => ComponentChildren;
}): VNode {
  const { view, params } = useSession().route;
  // Cursors only lead forwards, so the previous page is known only for pages that were reached with "Next".
  const earlier = useRef(new Map<string, string | undefined>()).current;
  const { after } = params;
  const next = load.data?.pageInfo.hasNextPage ? load.data.pageInfo.endCursor : null;
  if (next) earlier.set(next, after);
  const to = (cursor: string | undefined): string => buildHref(view, { ...params, after: cursor });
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

export type Columns<Item> = Readonly<Record<string, ((row: Item) => ComponentChildren) | false>>;

/** A table whose rows become cards on a narrow screen. The CSS takes each cell's label from `data-label`. */
export function Table<Item>({
  label,
  rows,
  getKey,
  columns,
}: {
  label: string;
  rows: readonly Item[];
  getKey: (row: Item) => unknown;
  columns: Columns<Item>;
}): VNode {
  const shown = Object.entries(columns).flatMap(([name, cell]) => (cell ? [{ name, cell }] : []));
  return (
    <div class="card">
      <table class="list" aria-label={label}>
        <thead>
          <tr>
            {shown.map(({ name }) => (
              <th key={name} scope="col">
                <span class={name === 'Actions' ? 'visually-hidden' : undefined}>{name}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={JSON.stringify(getKey(row))}>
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
