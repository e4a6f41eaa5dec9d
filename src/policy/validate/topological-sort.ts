import { quote } from '../../model/errors.js';
import type { SourceName } from './input-node.js';

/**
 * Returns the names in an order in which each comes after those that it points to. It calls `onCycle` for
 * each edge that closes a cycle. It does not recurse, because a long chain would overflow the call stack.
 */
export function sortTopologically(
  edges: ReadonlyMap<string, readonly SourceName[]>,
  onCycle: (edge: SourceName, cycle: string) => void,
): string[] {
  const done = new Set<string>();
  const stackIndexes = new Map<string, number>();
  for (const root of edges.keys()) {
    const stack = done.has(root) ? [] : [{ name: root, next: 0 }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      stackIndexes.set(top.name, stack.length - 1);
      const edge = edges.get(top.name)?.[top.next++];
      if (!edge) {
        done.add(top.name);
        stackIndexes.delete(top.name);
        stack.pop();
        continue;
      }
      const start = stackIndexes.get(edge.name);
      if (start !== undefined) {
        const shown = stack.slice(start, start + 8).map(({ name }) => quote(name));
        onCycle(edge, [...shown, ...(stack.length > start + 8 ? ['…'] : []), quote(edge.name)].join(' → '));
      } else if (edges.has(edge.name) && !done.has(edge.name)) stack.push({ name: edge.name, next: 0 });
    }
  }
  return [...done];
}
