import type { Command } from 'commander';

export interface JsonOption {
  json?: boolean;
}

export type TableCell = string | number | boolean | null | undefined;

/** Matches control characters, line separators, and the marks that change the direction of text. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Escapes every character that could act on a terminal, line ends included, in the form `\u001b`. */
export function escapeControls(text: string): string {
  return text.replace(UNSAFE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Works like `escapeControls`, but keeps line ends and tabs. */
function escapeControlsByLine(text: string): string {
  return text.replace(/[^\n\t]+/g, (part, at: number) =>
    escapeControls(text[at + part.length] === '\n' ? part.replace(/\r$/, '') : part),
  );
}

export function print(text: string): void {
  process.stdout.write(`${escapeControlsByLine(text).replace(/\n$/, '')}\n`);
}

/** Prints a remark on stderr, so that a pipe receives only the result. */
export function printNote(text: string): void {
  process.stderr.write(`${escapeControlsByLine(text)}\n`);
}

/** Prints a value as JSON. The escapes that `print` adds are valid in JSON, so the value is unchanged. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value ?? null, null, 2));
}

/** Prints `value` when `--json` is given, and `text()` otherwise. */
export function printResult(options: JsonOption, value: unknown, text: () => string): void {
  if (options.json) printJson(value);
  else print(text());
}

export function formatTable(header: readonly string[], rows: readonly (readonly TableCell[])[]): string {
  const lines = [header, ...rows].map((row) => row.map((cell) => escapeControls(String(cell ?? ''))));
  const widths = header.map((_, at) => lines.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0));
  const pad = (cell: string, at: number) => cell.padEnd(widths[at] ?? 0);
  return lines.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

/** Writes a number with its noun: `formatCount(2, 'entry', 'entries')` is "2 entries". */
export function formatCount(number: number, one: string, many: string = `${one}s`): string {
  return `${number.toLocaleString('en')} ${number === 1 ? one : many}`;
}

export interface Progress {
  update(text: string): void;
  /** Clears the line. Call it before printing, and in a `finally`. */
  done(): void;
}

/** Makes a progress line that rewrites itself on stderr. It prints nothing unless stderr is a terminal. */
export function createProgress(): Progress {
  const { stderr } = process;
  let shownAt: number | undefined;
  return {
    update(text) {
      if (!stderr.isTTY || (shownAt !== undefined && performance.now() - shownAt < 100)) return;
      shownAt = performance.now();
      stderr.write(`\r\x1b[K${escapeControls(text).slice(0, (stderr.columns || 80) - 1)}`);
    },
    done() {
      if (shownAt !== undefined) stderr.write('\r\x1b[K');
      shownAt = undefined;
    },
  };
}

/**
 * Adds the `--json` option, and adds examples to the help. Give each example without the leading `rostra`.
 */
export function addJsonAndExamples(command: Command, examples: readonly string[], more?: string): Command {
  const lines = examples.map((example) => `  rostra ${example}`).join('\n');
  return command
    .option('--json', 'print JSON')
    .addHelpText('after', `\nExamples:\n${lines}${more === undefined ? '' : `\n\n${more}`}`);
}
