/** Returns the goals, and every node from which a goal can be reached. The graph may have cycles. */
export function findNodesReaching<Node>(
  nodes: Iterable<Node>,
  getSuccessors: (node: Node) => Iterable<Node>,
  goals: Iterable<Node>,
): Set<Node> {
  const found = new Set(goals);
  if (found.size === 0) return found;
  const predecessors = new Map<Node, Node[]>();
  for (const node of nodes) {
    for (const successor of getSuccessors(node)) {
      if (predecessors.has(successor)) predecessors.get(successor)!.push(node);
      else predecessors.set(successor, [node]);
    }
  }
  // Iterating over a Set also visits what is added on the way, so this is a breadth-first search.
  for (const node of found) for (const predecessor of predecessors.get(node) ?? []) found.add(predecessor);
  return found;
}
