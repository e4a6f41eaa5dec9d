import { LineCounter, isMap, isNode, isScalar, isSeq, type YAMLError } from 'yaml';
import { RostraError } from '../../model/errors.js';
import {
  MAX_PROBLEMS,
  PolicyError,
  type PolicyPath,
  type PolicyProblem,
  type SourcePosition,
} from '../policy-error.js';
import { composeYaml } from './compose.js';
import { YamlConverter } from './convert.js';

/** The limit counts bytes for a file, and characters for a string. */
export const MAX_YAML_SIZE = 8 * 1024 * 1024;

export interface YamlDocument {
  /**
   * The document as plain data, or null if it is empty. An integer too large for a number is kept as text.
   */
  readonly value: unknown;
  /**
   * Returns where the value at this path, or its key, starts. If there is none, it uses the nearest parent.
   */
  locate(path: PolicyPath, part?: 'key' | 'value'): SourcePosition;
}

/**
 * Parses each document of a YAML text. Throws a `PolicyError` that lists all of its problems. If
 * `onDuplicate` is given, a repeated key is reported there instead, and the key's first value is kept.
 */
export function parseYaml(
  text: string,
  file: string,
  onDuplicate?: (problem: PolicyProblem) => void,
): YamlDocument[] {
  if (text.length > MAX_YAML_SIZE) {
    throw new RostraError(
      'LIMIT_EXCEEDED',
      `${file} is longer than the limit of ${MAX_YAML_SIZE} characters.`,
    );
  }
  const source = text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  const lineCounter = new LineCounter();
  const positionAt = (offset: number): SourcePosition => {
    const { line, col } = lineCounter.linePos(offset);
    return { line, column: col };
  };
  const problemAt = (offset: number, message: string): PolicyProblem => ({
    message,
    path: [],
    file,
    ...positionAt(offset),
  });

  const { documents, errors } = composeYaml(source, file, lineCounter);
  const problems = errors.map((error) => problemAt(error.pos[0], describeSyntaxError(error, source)));
  if (problems.length > 0) throw new PolicyError(problems);

  const converter = new YamlConverter(file, (offset, message, duplicate) => {
    if (duplicate && onDuplicate) onDuplicate(problemAt(offset, message));
    else if (problems.length < MAX_PROBLEMS) problems.push(problemAt(offset, message));
  });
  const result = documents.map(({ contents, range }): YamlDocument => ({
    value: converter.convertDocument(contents),
    locate: (path, part = 'value') => positionAt(findOffset(contents, path, part, converter) ?? range[0]),
  }));
  if (problems.length > 0) throw new PolicyError(problems);
  return result;
}

function describeSyntaxError({ message, pos: [offset] }: YAMLError, source: string): string {
  const first = source.charAt(offset);
  const line =
    (/.*$/.exec(source.slice(Math.max(0, offset - 80), offset))?.[0] ?? '') +
    source.slice(offset, offset + 200).split('\n')[0];
  let hint = '';
  if (/[*&!@`%]/.test(first)) hint = ` Put text that starts with ${first} in quotes.`;
  else if (line.includes('\u00A0')) hint = ' This line has a no-break space: make it a plain one.';
  else if (/^ *\t/.test(line)) hint = ' Indent with spaces.';
  return `${message.slice(0, 300).replace(/\.$/, '')}.${hint}`;
}

function findOffset(
  root: unknown,
  path: PolicyPath,
  part: 'key' | 'value',
  converter: YamlConverter,
): number | undefined {
  const start = (node: unknown) => (isNode(node) ? node.range?.[0] : undefined);
  let node = root;
  let offset = start(root);
  for (const [index, step] of path.entries()) {
    node = converter.resolveAlias(node);
    if (isSeq(node)) {
      node = node.items[Number(step)];
    } else if (isMap(node)) {
      const pair = node.items.find(({ key }) => converter.keyText(key) === String(step));
      node = pair?.value;
      offset = start(pair?.key) ?? offset;
      if ((part === 'key' && index === path.length - 1) || (isScalar(node) && node.source === '')) break;
    } else break;
    offset = start(node) ?? offset;
  }
  return offset;
}
