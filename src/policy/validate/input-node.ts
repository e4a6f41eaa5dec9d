import { quote } from '../../model/errors.js';
import type { JsonObject, JsonValue } from '../../model/json.js';
import type { ProblemCollector } from './problem-collector.js';
import { isPlainObject, setOwn } from '../plain-objects.js';
import type { PolicyPath } from '../policy-error.js';

const MAX_ATTRIBUTE_DEPTH = 32;
/** Matches a null character or a lone surrogate, which PostgreSQL cannot store. */
const UNSTORABLE = /[\0\p{Cs}]/u;

/** A name from the input, with the node at which a problem with it is reported. */
export interface SourceName {
  readonly name: string;
  readonly at: InputNode;
}

/**
 * One value of input that has not been validated, with its path from the root.
 *
 * Each reading method expects one shape. If the value has another, the method reports a problem and returns a
 * default. Validation can then go on, and find all problems in one pass. Null counts as absent.
 */
export class InputNode {
  readonly value: unknown;
  readonly problems: ProblemCollector;
  readonly #parent: InputNode | undefined;
  readonly #step: string | number;

  constructor(value: unknown, problems: ProblemCollector, parent?: InputNode, step: string | number = '') {
    this.value = value;
    this.problems = problems;
    this.#parent = parent;
    this.#step = step;
  }

  get path(): PolicyPath {
    return this.#parent ? [...this.#parent.path, this.#step] : [];
  }

  get absent(): boolean {
    return this.value === undefined || this.value === null;
  }

  /** Reports a problem with this value. */
  fail(message: string): void {
    this.problems.add(this.path, message);
  }

  /** Reports a problem with the key that this value is under. */
  failKey(message: string): void {
    this.problems.add(this.path, message, 'key');
  }

  /** Reports that the value is not `what` was expected, and says what it is instead. */
  expected(what: string, hint = ''): void {
    this.fail(`Expected ${what}, but found ${describeValue(this.value)}.${hint}`);
  }

  /** Reads a mapping whose keys the user chooses. An empty list counts as an empty mapping. */
  entries(): SourceName[] {
    if (isPlainObject(this.value)) {
      return Object.entries(this.value).map(([name, value]) => ({ name, at: this.child(name, value) }));
    }
    if (!this.absent && !(Array.isArray(this.value) && this.value.length === 0)) this.expected('a mapping');
    return [];
  }

  /** Reads a mapping with fixed keys, and reports any other key. A missing key gets an absent node. */
  fields<Key extends string>(keys: readonly Key[]): Record<Key, InputNode> {
    const result = {} as Record<string, InputNode>;
    for (const { name, at } of this.entries()) {
      if (keys.includes(name as Key)) result[name] = at;
      else {
        const hint = this.problems.suggest(name, () => keys) || ` The keys here are ${keys.join(', ')}.`;
        at.failKey(`Unknown key ${quote(name)}.${hint}`);
      }
    }
    for (const key of keys) if (!Object.hasOwn(result, key)) result[key] = this.child(key, undefined);
    return result;
  }

  /** Reads a list. Any other value that is present counts as a list of one. */
  items(): InputNode[] {
    if (Array.isArray(this.value)) return Array.from(this.value, (item, index) => this.child(index, item));
    return this.absent ? [] : [this];
  }

  name(): SourceName | undefined {
    if (typeof this.value === 'string') return { name: this.value, at: this };
    const scalar = typeof this.value === 'number' || typeof this.value === 'boolean';
    this.expected('a name', scalar ? ' Put it in quotes.' : '');
    return undefined;
  }

  names(): SourceName[] {
    return this.items().flatMap((item) => item.name() ?? []);
  }

  text(): string | null {
    if (this.absent) return null;
    if (typeof this.value !== 'string')
      this.expected('text', typeof this.value === 'object' ? '' : ' Put it in quotes.');
    else if (UNSTORABLE.test(this.value)) this.fail('Text cannot have a null character or a lone surrogate.');
    else return this.value;
    return null;
  }

  flag(): boolean {
    if (!this.absent && typeof this.value !== 'boolean') this.expected('true or false');
    return this.value === true;
  }

  wholeNumber(max: number): number {
    const { value } = this;
    if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= max)
      return Math.abs(value);
    const hint = typeof value === 'string' && /^\d{1,7}$/.test(value) ? ' Leave out the quotes.' : '';
    if (!this.absent) this.expected(`a whole number from 0 to ${max}`, hint);
    return 0;
  }

  /** Reads one of the options. The first option is the default. */
  choice<Option extends string>(options: readonly [Option, ...Option[]]): Option {
    const { value } = this;
    if (options.includes(value as Option)) return value as Option;
    if (!this.absent) {
      const hint = typeof value === 'string' ? this.problems.suggest(value, () => options) : '';
      this.expected(`one of ${options.join(', ')}`, hint);
    }
    return options[0];
  }

  /**
   * Reads a JSON object, and returns a deep copy, so that a later change to the caller's object affects no
   * decision. `ancestors` holds the enclosing values, to detect a cycle.
   */
  jsonObject(ancestors: readonly unknown[] = []): JsonObject {
    const result: JsonObject = {};
    const inner = [...ancestors, this.value];
    for (const { name, at } of this.entries()) {
      if (UNSTORABLE.test(name)) at.failKey('A key cannot have a null character or a lone surrogate.');
      if (at.value !== undefined) setOwn(result, name, at.#json(inner));
    }
    return result;
  }

  child(step: string | number, value: unknown): InputNode {
    return new InputNode(value, this.problems, this, step);
  }

  #json(ancestors: readonly unknown[]): JsonValue {
    const { value } = this;
    if (typeof value === 'string') return this.text();
    if (value === null || typeof value === 'boolean' || Number.isFinite(value)) return value as JsonValue;
    if (ancestors.includes(value)) this.fail('Attributes cannot contain themselves.');
    else if (ancestors.length >= MAX_ATTRIBUTE_DEPTH)
      this.fail(`Attributes nest at most ${MAX_ATTRIBUTE_DEPTH} levels deep.`);
    else if (Array.isArray(value)) return this.items().map((item) => item.#json([...ancestors, value]));
    else if (isPlainObject(value)) return this.jsonObject(ancestors);
    else this.expected('a JSON value');
    return null;
  }
}

function describeValue(value: unknown): string {
  if (value === null || value === undefined) return 'nothing';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'object') return quote(value);
  if (Array.isArray(value)) return 'a list';
  return isPlainObject(value) ? 'a mapping' : 'an instance of a class';
}
