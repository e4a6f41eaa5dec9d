import { Kind, type GraphQLResolveInfo, type SelectionSetNode } from 'graphql';
import type { Page } from '../model/results.js';

/** Counting costs time in proportion to all the matches, so it is done only when `totalCount` is asked for. */
export function readPageArguments(
  { first, after }: Page,
  { fieldNodes, fragments }: GraphQLResolveInfo,
): Page {
  const sets = new Set<SelectionSetNode | undefined>(fieldNodes.map(({ selectionSet }) => selectionSet));
  for (const set of sets) {
    for (const selection of set?.selections ?? []) {
      if (selection.kind === Kind.FRAGMENT_SPREAD) sets.add(fragments[selection.name.value]?.selectionSet);
      else if (selection.kind === Kind.INLINE_FRAGMENT) sets.add(selection.selectionSet);
      else if (selection.name.value === 'totalCount') return { first, after, count: true };
    }
  }
  return { first, after, count: false };
}
