/** The targets, and every node from which one of them can be reached. Cycles are fine. */
export function reaching<Node>(
  nodes: Iterable<Node>,
  next: (node: Node) => Iterable<Node>,
  targets: Iterable<Node>,
): Set<Node> {
  const found = new Set(targets);
  if (found.size === 0) return found;
  const sources = new Map<Node, Node[]>();
  for (const node of nodes) {
    for (const target of next(node)) {
      if (sources.has(target)) sources.get(target)!.push(node);
      else sources.set(target, [node]);
    }
  }
  for (const node of found) for (const source of sources.get(node) ?? []) found.add(source);
  return found;
}
