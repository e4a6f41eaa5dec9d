import type { ASTNode } from '@marcbachmann/cel-js';
import { quote } from '../../model/errors.js';
import { didYouMean } from '../../model/suggest.js';
import type { ConditionVariable } from '../types.js';
import { LOOP_MACROS, compileLogical, compileLoop, requireBoolean, type Evaluator } from './control-flow.js';
import { FUNCTION_NAMES, METHOD_NAMES, compileFunction } from './functions.js';
import { EvaluationFailure, CostMeter } from './cost-meter.js';
import { BINARY_OPERATORS } from './operators.js';
import { VARIABLES, invalidCondition } from './parse.js';
import {
  LayeredObject,
  CelList,
  CelMap,
  toCelValue,
  asInt,
  isList,
  isNumber,
  listItems,
  describeType,
  lookUp,
} from './values.js';

/** Hints for authors who write a JavaScript method's name in CEL. */
const JAVASCRIPT_NAME_HINTS = new Map([
  ['includes', 'Write list.exists(…), item in list, or text.contains(…).'],
  ['some', 'Did you mean "exists"?'],
  ['every', 'Did you mean "all"?'],
  ['toLowerCase', 'Did you mean "lowerAscii"?'],
  ['toUpperCase', 'Did you mean "upperAscii"?'],
  ['length', 'Did you mean "size"?'],
]);

/**
 * Compiles a node of the cel-js syntax tree into a closure that counts its work. `locals` names the variables
 * of the macros around the node.
 *
 * Rostra does not use the evaluator of cel-js, because it has no cost limit and cannot read class instances.
 */
export function compileNode(node: ASTNode, locals: readonly string[] = []): Evaluator {
  try {
    const evaluator = compileByOperator(node, locals);
    return (state) => (state.spend(1), evaluator(state));
  } catch (error) {
    throw error instanceof EvaluationFailure
      ? invalidCondition(node.input, node.start, error.message)
      : error;
  }
}

function compileByOperator(node: ASTNode, locals: readonly string[]): Evaluator {
  const compileChild = (child: ASTNode) => compileNode(child, locals);
  switch (node.op) {
    case 'value': {
      const value = node.args;
      if (typeof value === 'object' && value !== null)
        throw new EvaluationFailure('Bytes and unsigned integers are not supported.');
      return () => value;
    }
    case 'id':
      return compileVariable(node.args, locals);
    case '.': {
      const [from, key] = [compileChild(node.args[0]), node.args[1]];
      const missing = missingKey(node);
      return (state) => requireValue(lookUp(from(state), key), missing);
    }
    case '[]': {
      const [from, key] = [compileChild(node.args[0]), compileChild(node.args[1])];
      const missing = missingKey(node);
      return (state) => requireValue(readIndex(from(state), key(state), state), missing);
    }
    case 'list': {
      const items = node.args.map(compileChild);
      return (state) => {
        const list = new CelList();
        for (const item of items) list.push(item(state));
        return list;
      };
    }
    case 'map': {
      const entries = node.args.map(([key, value]) => [compileChild(key), compileChild(value)] as const);
      return (state) => {
        const map = new CelMap();
        for (const [key, value] of entries) map.entries.set(toMapKey(key(state), state), value(state));
        return map;
      };
    }
    case '?:': {
      const [test, yes, no] = [
        compileChild(node.args[0]),
        compileChild(node.args[1]),
        compileChild(node.args[2]),
      ];
      return (state) => (requireBoolean(test(state)) ? yes(state) : no(state));
    }
    case '||':
    case '&&':
      return compileLogical(node.op === '||', compileChild(node.args[0]), compileChild(node.args[1]));
    case '!_': {
      const operand = compileChild(node.args);
      return (state) => !requireBoolean(operand(state));
    }
    case '-_': {
      const operand = compileChild(node.args);
      return (state) => {
        const value = operand(state);
        if (!isNumber(value)) throw new EvaluationFailure(`Cannot negate ${describeType(value)}.`);
        return -value;
      };
    }
    case 'call':
      return node.args[0] === 'has'
        ? compileHas(node.args[1], locals)
        : compileCall(node.args[0], node.args[1], FUNCTION_NAMES, locals);
    case 'rcall':
      return (
        compileMacro(...node.args, locals) ??
        compileCall(node.args[0], [node.args[1], ...node.args[2]], METHOD_NAMES, locals)
      );
    default: {
      const operator = BINARY_OPERATORS[node.op];
      if (!operator) throw new EvaluationFailure('Optional values are not supported. Use has(…).');
      const [left, right] = (node.args as ASTNode[]).map(compileChild) as [Evaluator, Evaluator];
      return (state) => operator(left(state), right(state), state);
    }
  }
}

function compileVariable(name: string, locals: readonly string[]): Evaluator {
  const slot = locals.lastIndexOf(name);
  if (slot >= 0) return (state) => state.locals[slot];
  if (name === 'now') return (state) => toCelValue(state.inputs.now);
  if (VARIABLES.includes(name as ConditionVariable))
    return (state) => new LayeredObject(state.inputs[name as ConditionVariable]);
  const hint = didYouMean(name, [...VARIABLES, 'now', ...locals, 'true', 'false', 'null']);
  throw new EvaluationFailure(
    `Unknown variable ${quote(name)}.${hint || ` There are ${VARIABLES.join(', ')} and now; text needs quotes.`}`,
  );
}

function missingKey({ input, start, end }: ASTNode): EvaluationFailure {
  return new EvaluationFailure(`No such key: ${input.slice(start, Math.min(end, start + 200))}.`);
}

function requireValue(value: unknown, missing: EvaluationFailure): unknown {
  if (value === undefined) throw missing;
  return value;
}

function toMapKey(key: unknown, meter: CostMeter): unknown {
  if (typeof key === 'object') throw new EvaluationFailure(`A key cannot be ${describeType(key)}.`);
  meter.spend(typeof key === 'string' ? 2 + (key.length >> 4) : 2);
  return asInt(key);
}

function readIndex(from: unknown, key: unknown, meter: CostMeter): unknown {
  const position = toMapKey(key, meter);
  if (typeof position !== 'bigint' || !isList(from)) return lookUp(from, key);
  if (from instanceof CelList) return from[Number(position)];
  return Array.isArray(from)
    ? toCelValue(from[Number(position)])
    : listItems(from, meter)?.[Number(position)];
}

function compileHas([field, extra]: readonly ASTNode[], locals: readonly string[]): Evaluator {
  if (field?.op !== '.' || extra)
    throw new EvaluationFailure('has() takes one field, such as has(resource.owner).');
  const [from, key] = [compileNode(field.args[0], locals), field.args[1]];
  return (state) => lookUp(from(state), key) !== undefined;
}

/** Compiles `cel.bind` or one of `LOOP_MACROS`. Returns undefined for any other method. */
function compileMacro(
  name: string,
  receiver: ASTNode,
  [local, first, second]: readonly ASTNode[],
  locals: readonly string[],
): Evaluator | undefined {
  const bind = name === 'bind' && receiver.op === 'id' && receiver.args === 'cel';
  if (!bind && !LOOP_MACROS.includes(name)) return undefined;
  if (local?.op !== 'id' || !first || (bind && !second)) {
    throw new EvaluationFailure(
      `Write it as ${bind ? 'cel.bind(name, value, expression)' : `list.${name}(item, expression)`}.`,
    );
  }
  const slot = locals.length;
  const inner = [...locals, local.args];
  const last = second && compileNode(second, inner);
  if (!bind || !last)
    return compileLoop(name, compileNode(receiver, locals), slot, [compileNode(first, inner), last]);
  const value = compileNode(first, locals);
  return (state) => {
    state.locals[slot] = value(state);
    return last(state);
  };
}

function compileCall(
  name: string,
  operands: readonly ASTNode[],
  known: readonly string[],
  locals: readonly string[],
): Evaluator {
  if (!known.includes(name)) {
    if (METHOD_NAMES.includes(name)) throw new EvaluationFailure(`Write it as value.${name}(…).`);
    if (FUNCTION_NAMES.includes(name)) throw new EvaluationFailure(`Write it as ${name}(value).`);
    const hint = JAVASCRIPT_NAME_HINTS.get(name);
    throw new EvaluationFailure(
      `Unknown function ${quote(name)}.${hint ? ` ${hint}` : didYouMean(name, [...known, ...LOOP_MACROS, 'has'])}`,
    );
  }
  const evaluators = operands.map((operand) => compileNode(operand, locals));
  const literals = operands.map((operand) => (operand.op === 'value' ? operand.args : undefined));
  const celFunction = compileFunction(name, literals);
  // A function of one literal, such as `duration("24h")`, is computed once, here.
  if (known === FUNCTION_NAMES && literals.length === 1 && literals[0] !== undefined) {
    const constant = celFunction(literals, new CostMeter());
    return () => constant;
  }
  return (state) =>
    celFunction(
      evaluators.map((evaluator) => evaluator(state)),
      state,
    );
}
