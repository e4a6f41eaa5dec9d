import type { ASTNode } from '@marcbachmann/cel-js';
import { badInput, quote } from '../model/errors.js';
import { EvaluationState, requireBoolean } from './cel/control-flow.js';
import { EvaluationFailure } from './cel/cost-meter.js';
import { compileNode } from './cel/compile.js';
import { collectReads } from './cel/reads.js';
import { parseCondition, invalidCondition } from './cel/parse.js';
import type { Condition } from './types.js';

/**
 * Parses a CEL condition, checks its types and compiles it. Throws `BAD_USER_INPUT`, with the position in the
 * source, for a condition that can never work.
 */
export function compileCondition(source: string): Condition {
  if (typeof source !== 'string') throw badInput(`A condition is text, not ${quote(source)}.`);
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
        // Only our own messages are passed on. An error from the host's getter may hold private data, and
        // this text reaches clients in a decision's explanation.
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
