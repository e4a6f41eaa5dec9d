import type { ASTNode } from '@marcbachmann/cel-js';
import type { Condition, ConditionVariable } from '../types.js';
import { LOOP_MACROS } from './control-flow.js';
import { VARIABLES } from './parse.js';

interface Read {
  /** The variable's name, followed by the keys below it. */
  readonly path: readonly string[];
  /** True if the condition only tests whether the value is present, or is null. */
  readonly shallow: boolean;
}

/** Returns the paths that a valid condition reads. A path ends before the first key that is computed. */
export function collectReads(ast: ASTNode): Condition['reads'] {
  const all = collectFromNode(ast, []);
  // In `has(resource.author) && resource.author.id == 1`, the longer path is enough for both tests. Dropping
  // the shorter one avoids copying all of `author`.
  const needed = all.filter(
    ({ path, shallow }) => !shallow || !all.some((other) => isBelow(other.path, path)),
  );
  const reads: Record<ConditionVariable, string[][]> = { subject: [], resource: [], role: [], context: [] };
  for (const [variable, ...path] of new Map(
    needed.map(({ path }) => [JSON.stringify(path), path]),
  ).values()) {
    reads[variable as ConditionVariable].push(path);
  }
  return reads;
}

function collectFromNode(
  node: ASTNode,
  locals: readonly string[],
  keys: readonly string[] = [],
  shallow = false,
): Read[] {
  if (node.op === 'value') return [];
  if (node.op === 'id') {
    const named = VARIABLES.includes(node.args as ConditionVariable) && !locals.includes(node.args);
    return named ? [{ path: [node.args, ...keys], shallow }] : [];
  }
  if (node.op === '.') return collectFromNode(node.args[0], locals, [node.args[1], ...keys], shallow);
  if (node.op === '[]' && isText(node.args[1]))
    return collectFromNode(node.args[0], locals, [node.args[1].args, ...keys], shallow);
  if (node.op === 'in' && isText(node.args[0]) && node.args[1].op === 'id') {
    return collectFromNode(node.args[1], locals, [node.args[0].args], true);
  }
  if (node.op === 'rcall' && (LOOP_MACROS.includes(node.args[0]) || node.args[0] === 'bind')) {
    const [name, receiver, [local, ...body]] = node.args;
    const inner = [...locals, local?.args as string];
    return [
      ...collectFromNode(receiver, locals),
      ...body.flatMap((child, index) =>
        collectFromNode(child, name === 'bind' && index === 0 ? locals : inner),
      ),
    ];
  }
  const children = ([node.args].flat(3) as (ASTNode | string)[]).filter((child) => typeof child !== 'string');
  const testsPresence =
    (node.op === 'call' && node.args[0] === 'has') ||
    ((node.op === '==' || node.op === '!=') &&
      children.some((child) => child.op === 'value' && child.args === null));
  return children.flatMap((child) => collectFromNode(child, locals, [], testsPresence));
}

function isText(node: ASTNode): node is ASTNode & { readonly args: string } {
  return node.op === 'value' && typeof node.args === 'string';
}

function isBelow(path: readonly string[], prefix: readonly string[]): boolean {
  return path.length > prefix.length && prefix.every((key, index) => path[index] === key);
}
