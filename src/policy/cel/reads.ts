import type { ASTNode } from '@marcbachmann/cel-js';
import type { Condition, ConditionVariable } from '../types.js';
import { LOOPS } from './control.js';
import { VARIABLES } from './syntax.js';

/** The paths that a checked condition names. A path ends at the first key that is not written out. */
export function readsOf(ast: ASTNode): Condition['reads'] {
  const reads: Record<ConditionVariable, string[][]> = { subject: [], resource: [], role: [], context: [] };
  const seen = new Set<string>();

  const visit = (node: ASTNode, locals: readonly string[], path: string[] = []): void => {
    if (node.op === 'id') {
      const name = node.args as ConditionVariable;
      const key = JSON.stringify([name, path]);
      if (VARIABLES.includes(name) && !locals.includes(name) && !seen.has(key)) reads[name].push(path);
      if (!locals.includes(name)) seen.add(key);
    } else if (node.op === '.') {
      visit(node.args[0], locals, [node.args[1], ...path]);
    } else if (node.op === '[]' && isText(node.args[1])) {
      visit(node.args[0], locals, [node.args[1].args, ...path]);
    } else if (node.op === 'in' && isText(node.args[0]) && node.args[1].op === 'id') {
      visit(node.args[1], locals, [node.args[0].args]);
    } else if (node.op === 'rcall' && (LOOPS.includes(node.args[0]) || node.args[0] === 'bind')) {
      const [name, receiver, [local, ...body]] = node.args;
      const inner = [...locals, local?.args as string];
      visit(receiver, locals);
      body.forEach((child, index) => visit(child, name === 'bind' && index === 0 ? locals : inner));
    } else if (node.op !== 'value') {
      for (const child of [node.args].flat(3) as (ASTNode | string)[])
        if (typeof child !== 'string') visit(child, locals);
    }
  };
  visit(ast, []);
  return reads;
}

function isText(node: ASTNode): node is ASTNode & { readonly args: string } {
  return node.op === 'value' && typeof node.args === 'string';
}
