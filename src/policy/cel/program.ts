import type { ASTNode } from '@marcbachmann/cel-js';
import { quote } from '../../model/errors.js';
import { didYouMean } from '../../model/suggest.js';
import type { ConditionVariable } from '../types.js';
import { LOOPS, logical, loop, truth, type Step } from './control.js';
import { FUNCTION_NAMES, METHOD_NAMES, prepareFunction } from './functions.js';
import { Failure, Meter } from './meter.js';
import { BINARY_OPERATORS } from './operators.js';
import { VARIABLES, refusal } from './syntax.js';
import {
  Layers,
  OwnList,
  OwnMap,
  admit,
  asInt,
  isList,
  isNumber,
  itemsOf,
  kindOf,
  lookUp,
} from './values.js';

/** What JavaScript's names are called in CEL. */
const FALSE_FRIENDS = new Map([
  ['includes', 'Write list.exists(…), item in list, or text.contains(…).'],
  ['some', 'Did you mean "exists"?'],
  ['every', 'Did you mean "all"?'],
  ['toLowerCase', 'Did you mean "lowerAscii"?'],
  ['toUpperCase', 'Did you mean "upperAscii"?'],
  ['length', 'Did you mean "size"?'],
]);

/**
 * Turns the library's tree into closures that count their work. `locals` names the variables of the
 * macros around the node. The library's own evaluator has no cost limit, and cannot read class instances.
 */
export function toStep(node: ASTNode, locals: readonly string[] = []): Step {
  try {
    const step = build(node, locals);
    return (run) => (run.spend(1), step(run));
  } catch (error) {
    throw error instanceof Failure ? refusal(node.input, node.start, error.message) : error;
  }
}

function build(node: ASTNode, locals: readonly string[]): Step {
  const sub = (child: ASTNode) => toStep(child, locals);
  switch (node.op) {
    case 'value': {
      const value = node.args;
      if (typeof value === 'object' && value !== null)
        throw new Failure('Bytes and unsigned integers are not supported.');
      return () => value;
    }
    case 'id':
      return variable(node.args, locals);
    case '.': {
      const [from, key] = [sub(node.args[0]), node.args[1]];
      const missing = missingKey(node);
      return (run) => present(lookUp(from(run), key), missing);
    }
    case '[]': {
      const [from, key] = [sub(node.args[0]), sub(node.args[1])];
      const missing = missingKey(node);
      return (run) => present(index(from(run), key(run), run), missing);
    }
    case 'list': {
      const items = node.args.map(sub);
      return (run) => {
        const list = new OwnList();
        for (const item of items) list.push(item(run));
        return list;
      };
    }
    case 'map': {
      const entries = node.args.map(([key, value]) => [sub(key), sub(value)] as const);
      return (run) => {
        const map = new OwnMap();
        for (const [key, value] of entries) map.entries.set(mapKey(key(run), run), value(run));
        return map;
      };
    }
    case '?:': {
      const [test, yes, no] = [sub(node.args[0]), sub(node.args[1]), sub(node.args[2])];
      return (run) => (truth(test(run)) ? yes(run) : no(run));
    }
    case '||':
    case '&&':
      return logical(node.op === '||', sub(node.args[0]), sub(node.args[1]));
    case '!_': {
      const operand = sub(node.args);
      return (run) => !truth(operand(run));
    }
    case '-_': {
      const operand = sub(node.args);
      return (run) => {
        const value = operand(run);
        if (!isNumber(value)) throw new Failure(`Cannot negate ${kindOf(value)}.`);
        return -value;
      };
    }
    case 'call':
      return node.args[0] === 'has'
        ? has(node.args[1], locals)
        : call(node.args[0], node.args[1], FUNCTION_NAMES, locals);
    case 'rcall':
      return (
        macro(...node.args, locals) ??
        call(node.args[0], [node.args[1], ...node.args[2]], METHOD_NAMES, locals)
      );
    default: {
      const operator = BINARY_OPERATORS[node.op];
      if (!operator) throw new Failure('Optional values are not supported. Use has(…).');
      const [left, right] = (node.args as ASTNode[]).map(sub) as [Step, Step];
      return (run) => operator(left(run), right(run), run);
    }
  }
}

function variable(name: string, locals: readonly string[]): Step {
  const slot = locals.lastIndexOf(name);
  if (slot >= 0) return (run) => run.locals[slot];
  if (name === 'now') return (run) => admit(run.inputs.now);
  if (VARIABLES.includes(name as ConditionVariable))
    return (run) => new Layers(run.inputs[name as ConditionVariable]);
  const hint = didYouMean(name, [...VARIABLES, 'now', ...locals, 'true', 'false', 'null']);
  throw new Failure(
    `Unknown variable ${quote(name)}.${hint || ` There are ${VARIABLES.join(', ')} and now; text needs quotes.`}`,
  );
}

function missingKey({ input, start, end }: ASTNode): Failure {
  return new Failure(`No such key: ${input.slice(start, Math.min(end, start + 200))}.`);
}

function present(value: unknown, missing: Failure): unknown {
  if (value === undefined) throw missing;
  return value;
}

function mapKey(key: unknown, meter: Meter): unknown {
  if (typeof key === 'object') throw new Failure(`A key cannot be ${kindOf(key)}.`);
  meter.spend(typeof key === 'string' ? 2 + (key.length >> 4) : 2);
  return asInt(key);
}

function index(from: unknown, key: unknown, meter: Meter): unknown {
  const position = mapKey(key, meter);
  if (typeof position !== 'bigint' || !isList(from)) return lookUp(from, key);
  if (from instanceof OwnList) return from[Number(position)];
  return Array.isArray(from) ? admit(from[Number(position)]) : itemsOf(from, meter)?.[Number(position)];
}

function has([field, extra]: readonly ASTNode[], locals: readonly string[]): Step {
  if (field?.op !== '.' || extra) throw new Failure('has() takes one field, such as has(resource.owner).');
  const [from, key] = [toStep(field.args[0], locals), field.args[1]];
  return (run) => lookUp(from(run), key) !== undefined;
}

function macro(
  name: string,
  receiver: ASTNode,
  [local, first, second]: readonly ASTNode[],
  locals: readonly string[],
): Step | undefined {
  const bind = name === 'bind' && receiver.op === 'id' && receiver.args === 'cel';
  if (!bind && !LOOPS.includes(name)) return undefined;
  if (local?.op !== 'id' || !first || (bind && !second)) {
    throw new Failure(
      `Write it as ${bind ? 'cel.bind(name, value, expression)' : `list.${name}(item, expression)`}.`,
    );
  }
  const slot = locals.length;
  const inner = [...locals, local.args];
  const last = second && toStep(second, inner);
  if (!bind || !last) return loop(name, toStep(receiver, locals), slot, [toStep(first, inner), last]);
  const value = toStep(first, locals);
  return (run) => {
    run.locals[slot] = value(run);
    return last(run);
  };
}

function call(
  name: string,
  operands: readonly ASTNode[],
  known: readonly string[],
  locals: readonly string[],
): Step {
  if (!known.includes(name)) {
    if (METHOD_NAMES.includes(name)) throw new Failure(`Write it as value.${name}(…).`);
    if (FUNCTION_NAMES.includes(name)) throw new Failure(`Write it as ${name}(value).`);
    const friend = FALSE_FRIENDS.get(name);
    throw new Failure(
      `Unknown function ${quote(name)}.${friend ? ` ${friend}` : didYouMean(name, [...known, ...LOOPS, 'has'])}`,
    );
  }
  const steps = operands.map((operand) => toStep(operand, locals));
  const literals = operands.map((operand) => (operand.op === 'value' ? operand.args : undefined));
  const operation = prepareFunction(name, literals);
  if (known === FUNCTION_NAMES && literals.length === 1 && literals[0] !== undefined) {
    const constant = operation(literals, new Meter());
    return () => constant;
  }
  return (run) =>
    operation(
      steps.map((step) => step(run)),
      run,
    );
}
