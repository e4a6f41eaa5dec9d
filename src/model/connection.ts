import type { PageInfo } from './results.generated.js';

/** One item of a page, with the cursor that resumes the list after it. */
export interface Edge<Node> {
  /** The item. */
  readonly node: Node;
  /** Pass it as `after` to get what follows this item. */
  readonly cursor: string;
}

/** One page of a list, in the shape of a Relay connection. */
export interface Connection<Node> {
  /** The items of this page. */
  readonly nodes: Node[];
  /** The same items, each with its cursor. */
  readonly edges: Edge<Node>[];
  /** Whether there are more pages, and the cursor for the next. */
  readonly pageInfo: PageInfo;
  /** How many items there are on all pages. It is -1 when the call passed `count: false`. */
  readonly totalCount: number;
}

/**
 * Which page of a list to get.
 *
 * @example
 * const { pageInfo } = await rostra.roster({}, { first: 20 });
 * const second = await rostra.roster({}, { first: 20, after: pageInfo.endCursor });
 */
export interface Page {
  /** The most items on the page. The default is 100, and the `page` limit is the maximum. */
  readonly first?: number | null | undefined;
  /** The `endCursor` of the page before. */
  readonly after?: string | null | undefined;
  /** False skips `totalCount`, which costs time in proportion to all the matches. */
  readonly count?: boolean | undefined;
}
