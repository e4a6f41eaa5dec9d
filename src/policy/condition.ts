import type { ASTNode } from '@marcbachmann/cel-js';
import { RostraError, quote } from '../model/errors.js';
import { EvaluationState, requireBoolean } from './cel/control-flow.js';
import { EvaluationFailure } from './cel/cost-meter.js';
import { compileNode } from './cel/compile.js';
import { collectReads } from './cel/reads.js';
import { parseCondition, invalidCondition } from './cel/parse.js';
import type { Condition } from './types.js';

/** Checks a CEL condition. Throws `BAD_USER_INPUT`, with the position, for one that can never work. */
export function compileCondition(source: string): Condition {
  if (typeof source !== 'string')
    throw new RostraError('BAD_USER_INPUT', `A condition is text, not ${quote(source)}.`);
  const { ast, checkTypes } = parseCondition(source);
  const evaluator = compileNode(ast);
  const type = checkTypes();
  if ((type !== 'bool' && type !== 'dyn') || isArithmetic(ast)) {
    throw invalidCondition(
      source,
      ast.start,
      'It must give true or false. Compare the value with something.',
    );
  }
  return {
    source,
    reads: collectReads(ast),
    evaluate(inputs) {
      try {
        return requireBoolean(evaluator(new EvaluationState(inputs)));
      } catch (thrown) {
        // What the host's getter threw may hold anything, and explanations reach clients.
        return {
          error:
            thrown instanceof EvaluationFailure ? thrown.message : 'A value that it names could not be read.',
        };
      }
    },
  };
}

function isArithmetic({ op }: ASTNode): boolean {
  return ['+', '-', '*', '/', '%', '-_'].includes(op);
}
