import type { ASTNode } from '@marcbachmann/cel-js';
import { RostraError, quote } from '../model/errors.js';
import { Run, truth } from './cel/control.js';
import { Failure } from './cel/meter.js';
import { toStep } from './cel/program.js';
import { readsOf } from './cel/reads.js';
import { parseCondition, refusal } from './cel/syntax.js';
import type { Condition } from './types.js';

/** Checks a CEL condition. Throws `BAD_USER_INPUT`, with the position, for one that can never work. */
export function compileCondition(source: string): Condition {
  if (typeof source !== 'string')
    throw new RostraError('BAD_USER_INPUT', `A condition is text, not ${quote(source)}.`);
  const { ast, checkTypes } = parseCondition(source);
  const step = toStep(ast);
  const type = checkTypes();
  if ((type !== 'bool' && type !== 'dyn') || isArithmetic(ast)) {
    throw refusal(source, ast.start, 'It must give true or false. Compare the value with something.');
  }
  return {
    source,
    reads: readsOf(ast),
    evaluate(inputs) {
      try {
        return truth(step(new Run(inputs)));
      } catch (thrown) {
        // What the host's getter threw may hold anything, and explanations reach clients.
        return {
          error: thrown instanceof Failure ? thrown.message : 'A value that it names could not be read.',
        };
      }
    },
  };
}

function isArithmetic({ op }: ASTNode): boolean {
  return ['+', '-', '*', '/', '%', '-_'].includes(op);
}
