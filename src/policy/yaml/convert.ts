import { isAlias, isMap, isNode, isScalar, isSeq, type Node, type Scalar, type YAMLMap } from 'yaml';
import { quote } from '../../model/errors.js';
import { isPlainObject, setOwn } from '../plain-objects.js';
import { MAX_YAML_DEPTH, yamlLimitExceeded } from './compose.js';

const MAX_ALIASED_VALUES = 1_000_000;
const KNOWN_TAG = /^tag:yaml\.org,2002:(str|int|float|bool|null|map|seq)$/;

type Report = (offset: number, message: string, duplicate?: boolean) => void;

/**
 * Converts parsed YAML into plain data. It replaces `toJS` of the `yaml` package, which limits how often an
 * anchor is used rather than how much data results, and which reads the key `007` as `7`.
 */
export class YamlConverter {
  readonly #file: string;
  readonly #report: Report;
  readonly #anchors = new Map<string, Node>();
  readonly #targets = new Map<Node, Node>();
  /**
   * The anchored nodes that have been converted. An alias reuses the value, and counts its size and height.
   */
  readonly #finished = new Map<Node, { value: unknown; size: number; height: number }>();
  /**
   * The number of values so far, with aliases expanded. A long scalar counts one more for each 64 characters.
   */
  #size = 0;
  /** The part of `#size` that comes from aliases. */
  #aliased = 0;
  /** The deepest level that has been reached under the current node, with aliases expanded. */
  #deepest = 0;

  constructor(file: string, report: Report) {
    this.#file = file;
    this.#report = report;
  }

  convertDocument(contents: unknown): unknown {
    this.#anchors.clear();
    return this.#convert(contents, 0);
  }

  /** Returns the node that an alias refers to. Any other node is returned unchanged. */
  resolveAlias(node: unknown): unknown {
    return isAlias(node) ? this.#targets.get(node) : node;
  }

  /** Returns a key as it was written, or undefined if it is not a scalar. */
  keyText(key: unknown): string | undefined {
    const node = this.resolveAlias(key);
    return isScalar(node) ? node.source : undefined;
  }

  #convert(node: unknown, depth: number): unknown {
    if (!isNode(node)) return null;
    if (isAlias(node)) return this.#convertAlias(node, node.source, depth);
    // Dropping the tag of `when: ! resource.locked` would turn the condition into its opposite.
    if (node.tag !== undefined && !KNOWN_TAG.test(node.tag)) {
      this.#fail(node, `YAML reads ${quote(node.tag)} as a tag. Put text that starts with ! in quotes.`);
    }
    if (node.anchor) this.#anchors.set(node.anchor, node);
    const before = this.#size++;
    const deepestBefore = this.#deepest;
    this.#deepest = depth;
    let value: unknown;
    if (isMap(node)) value = this.#convertMap(node, depth);
    else if (isSeq(node)) value = node.items.map((item) => this.#convert(item, depth + 1));
    else value = this.#convertScalar(node);
    if (node.anchor)
      this.#finished.set(node, { value, size: this.#size - before, height: this.#deepest - depth });
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return value;
  }

  #convertScalar({ value, source = '' }: Scalar): unknown {
    this.#size += source.length >> 6;
    return typeof value === 'number' && !Number.isSafeInteger(value) && /^[-+]?\d+$/.test(source)
      ? source
      : value;
  }

  #convertAlias(node: Node, name: string, depth: number): unknown {
    const target = this.#anchors.get(name);
    const finished = target && this.#finished.get(target);
    if (!target)
      return this.#fail(node, `No anchor is named ${quote(name)}. Put text that starts with * in quotes.`);
    if (!finished) return this.#fail(node, `The alias ${quote(name)} is inside its own anchor.`);
    this.#targets.set(node, target);
    this.#size += finished.size;
    this.#aliased += finished.size;
    if (this.#aliased > MAX_ALIASED_VALUES) {
      throw yamlLimitExceeded(
        this.#file,
        `has aliases that expand to more than ${MAX_ALIASED_VALUES} values`,
      );
    }
    this.#deepest = Math.max(this.#deepest, depth + finished.height);
    if (this.#deepest > MAX_YAML_DEPTH)
      throw yamlLimitExceeded(this.#file, `is nested more than ${MAX_YAML_DEPTH} levels deep`);
    return finished.value;
  }

  #convertMap(node: YAMLMap, depth: number): object {
    const result = {};
    const merged: object[] = [];
    for (const pair of node.items) {
      this.#convert(pair.key, depth + 1);
      const key = this.keyText(pair.key);
      const value = this.#convert(pair.value, depth + 1);
      if (key === undefined) {
        this.#fail(isNode(pair.key) ? pair.key : node, 'A key must be text.');
      } else if (key === '<<' && isScalar(pair.key) && pair.key.type === 'PLAIN') {
        for (const source of [value].flat()) {
          if (isPlainObject(source)) merged.push(source);
          else this.#fail(pair.key, '"<<" merges mappings only.');
        }
      } else if (Object.hasOwn(result, key)) {
        this.#fail(pair.key as Node, `The key ${quote(key)} is given twice.`, true);
      } else setOwn(result, key, value);
    }
    for (const [key, value] of merged.flatMap((source) => Object.entries(source))) {
      if (!Object.hasOwn(result, key)) setOwn(result, key, value);
    }
    return result;
  }

  #fail(node: Node, message: string, duplicate = false): null {
    this.#report(node.range?.[0] ?? 0, message, duplicate);
    return null;
  }
}
