import type { Connection, Page } from '../model/results.js';
import { count, progress } from './output.js';

/** Every item of a list, or its first `limit`. Pages are of the default size, which every server permits. */
export async function readAll<Node>(
  list: (page: Page) => Promise<Connection<Node>>,
  limit = Infinity,
): Promise<Node[]> {
  const all: Node[] = [];
  const shown = progress();
  try {
    for (let after: string | null = null; all.length < limit;) {
      const { nodes, pageInfo }: Connection<Node> = await list({ after, count: false });
      all.push(...nodes);
      if (!pageInfo.hasNextPage) break;
      after = pageInfo.endCursor;
      shown.update(`Read ${count(all.length, 'row')}`);
    }
  } finally {
    shown.done();
  }
  return all.slice(0, limit);
}
