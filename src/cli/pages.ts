import type { Connection, Page } from '../model/results.js';
import { createProgress, formatCount } from './output.js';

/**
 * Reads every item of a list, or the first `limit` items. It uses the default page size, which every server
 * permits.
 */
export async function readAllPages<Node>(
  list: (page: Page) => Promise<Connection<Node>>,
  limit = Infinity,
): Promise<Node[]> {
  const all: Node[] = [];
  const progress = createProgress();
  try {
    for (let after: string | null = null; all.length < limit;) {
      const { nodes, pageInfo }: Connection<Node> = await list({ after, count: false });
      all.push(...nodes);
      if (!pageInfo.hasNextPage) break;
      after = pageInfo.endCursor;
      progress.update(`Read ${formatCount(all.length, 'row')}`);
    }
  } finally {
    progress.done();
  }
  return all.slice(0, limit);
}
