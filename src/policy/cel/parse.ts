import { Environment, ParseError, TypeError as CelTypeError, type ASTNode } from '@marcbachmann/cel-js';
import { badInput, type RostraError } from '../../model/errors.js';
import type { ConditionVariable } from '../types.js';

export const VARIABLES: readonly ConditionVariable[] = ['subject', 'resource', 'role', 'context'];

const MAX_LENGTH = 4096;
/** Each pattern takes up to a few milliseconds to compile. */
const MAX_PATTERNS = 10;
const LIMITS = { maxAstNodes: 1000, maxDepth: 100 };
const TIMESTAMP = 'google.protobuf.Timestamp';

/**
 * Creates an environment that only parses and checks types. The added signatures are never called:
 * `operators.ts` and `functions.ts` implement them.
 */
function createCheckingEnvironment(): Environment {
  const environment = new Environment({ homogeneousAggregateLiterals: false, limits: LIMITS });
  for (const name of VARIABLES) environment.registerVariable(name, 'map<string, dyn>');
  environment.registerVariable('now', TIMESTAMP);
  const unused = () => null;
  for (const op of ['+', '-', '*', '/', '%']) {
    environment.registerOperator(`int ${op} double: double`, unused);
    environment.registerOperator(`double ${op} int: double`, unused);
  }
  environment.registerOperator('double % double: double', unused);
  environment.registerOperator('int == double', unused);
  environment.registerFunction(`timestamp(${TIMESTAMP}): ${TIMESTAMP}`, unused);
  environment.registerFunction(`string(${TIMESTAMP}): string`, unused);
  return environment;
}

const environment = createCheckingEnvironment();

/**
 * Parses a condition. Returns its syntax tree, and a function that checks its types and returns the type of
 * its result. Both throw `BAD_USER_INPUT`.
 */
export function parseCondition(source: string): { readonly ast: ASTNode; checkTypes(): string } {
  if (source.length > MAX_LENGTH)
    throw invalidCondition(source, MAX_LENGTH, `A condition has at most ${MAX_LENGTH} characters.`);
  if (source.trim() === '') throw invalidCondition(source, 0, 'It is empty.');
  const unstorable = source.search(/[\0\p{Cs}]/u);
  if (unstorable >= 0)
    throw invalidCondition(source, unstorable, 'It has a null character or a lone surrogate.');
  const extra = [...source.matchAll(/\bmatches\s*(\(|\/\/)/g)][MAX_PATTERNS];
  if (extra)
    throw invalidCondition(
      source,
      extra.index,
      `A condition has at most ${MAX_PATTERNS} patterns. Join some with |.`,
    );
  try {
    const program = environment.parse(source);
    return {
      ast: program.ast,
      checkTypes() {
        const { valid, type = 'dyn', error } = program.check();
        if (!valid) throw translateCelJsError(source, error);
        return type;
      },
    };
  } catch (error) {
    throw translateCelJsError(source, error);
  }
}

function translateCelJsError(source: string, error: unknown): RostraError {
  if (!(error instanceof ParseError || error instanceof CelTypeError))
    return invalidCondition(source, 0, 'It is too complex to read.');
  const offset = error.range?.start ?? 0;
  const summary = error.summary
    .replaceAll('google.protobuf.', '')
    .replace(/^(?!has\()./, (first) => first.toUpperCase());
  return invalidCondition(source, offset, `${summary}.${suggestFix(summary, source.slice(offset))}`);
}

function suggestFix(summary: string, rest: string): string {
  if (/^(=|[=!]==)/.test(rest)) return ' Compare with == or !=.';
  if (/^(and\b|or\b|not\b|&|\|)/i.test(rest)) return ' Write &&, || and !.';
  if (/^[“”‘’]/.test(rest)) return ' Use straight quotes.';
  if (/Timestamp/.test(summary) && /string/.test(summary)) return ' Put timestamp(…) around the text.';
  if (/Timestamp|Duration/.test(summary) && /int|double/.test(summary))
    return ' Write a length of time as duration("24h").';
  if (/\bint\b/.test(summary) && /double/.test(summary)) return ' Put double(…) around the whole number.';
  return '';
}

export function invalidCondition(source: string, offset: number, cause: string): RostraError {
  const lines = source.slice(0, offset).split('\n');
  const column = `column ${(lines.at(-1)?.length ?? 0) + 1}`;
  const position = source.trimEnd().includes('\n') ? `line ${lines.length}, ${column}` : column;
  return badInput(`The condition is not valid at ${position}: ${cause}`);
}
