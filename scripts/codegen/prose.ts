// The wording that doc comments and the manual's reference share.
import { inspect } from 'node:util';
import type { InputField, OperationInfo } from './read-operations.js';

const WIDTH = 110;

function wrap(text: string) {
  return text.replace(/\s+/g, ' ').match(new RegExp(`\\S.{0,${WIDTH - 1}}(?= |$)|\\S+`, 'g')) ?? [''];
}

/** A doc comment and a line break, or nothing when there is no text. Text is wrapped, and code is not. */
export function docComment(...parts: (string | { code: string } | null | undefined)[]) {
  const lines = parts.flatMap((part) =>
    part == null ? [] : typeof part === 'string' ? wrap(part) : part.code.split('\n'),
  );
  if (lines.length <= 1) return lines[0] ? `/** ${lines[0]} */\n` : '';
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`;
}

export function describeDefault({ defaultValue }: InputField) {
  return defaultValue === undefined ? '' : ` The default is \`${defaultValue}\`.`;
}

export function printExample({ name, declaration: { example } }: OperationInfo) {
  if (example === undefined) return undefined;
  const input = inspect(example, { depth: null, compact: 5, breakLength: 90 });
  return `await rostra.${name}(${input});`;
}

/** The errors that an operation has without declaring them. */
export function sharedErrors({ fields, paged, bulkOf, declaration }: OperationInfo) {
  const hasLimit = paged || bulkOf || fields.some(({ kind }) => kind === 'storedJson');
  return [
    fields.length > 0 && '`BAD_USER_INPUT` for a malformed input,',
    hasLimit && !declaration.throws?.LIMIT_EXCEEDED && '`LIMIT_EXCEEDED` for one that is too large,',
    '`UNAVAILABLE` in an outage, and `UNAUTHENTICATED`, `FORBIDDEN` or `ACCOUNT_SUSPENDED` if a session may not call it.',
  ]
    .filter(Boolean)
    .join(' ');
}
