import type { Command } from 'commander';

export interface JsonOption {
  json?: boolean;
}

export type Cell = string | number | boolean | null | undefined;

/** Controls, line separators and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** One line in which nothing can act on a terminal: such characters show as `\u001b`. */
export function plain(text: string): string {
  return text.replace(UNSAFE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The same, keeping line ends and tabs. */
function plainLines(text: string): string {
  return text.replace(/[^\n\t]+/g, (part, at: number) =>
    plain(text[at + part.length] === '\n' ? part.replace(/\r$/, '') : part),
  );
}

export function print(text: string): void {
  process.stdout.write(`${plainLines(text).replace(/\n$/, '')}\n`);
}

/** For a remark beside the result, which a pipe should not get. */
export function note(text: string): void {
  process.stderr.write(`${plainLines(text)}\n`);
}

/** The escapes that `print` adds are JSON's own, so the value is unchanged. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value ?? null, null, 2));
}

/** Prints the value with `--json`, and otherwise the text. */
export function report(options: JsonOption, value: unknown, text: () => string): void {
  if (options.json) printJson(value);
  else print(text());
}

export function table(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const lines = [header, ...rows].map((row) => row.map((cell) => plain(String(cell ?? ''))));
  const widths = header.map((_, at) => lines.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0));
  const pad = (cell: string, at: number) => cell.padEnd(widths[at] ?? 0);
  return lines.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

/** `count(2, 'entry', 'entries')` is "2 entries". */
export function count(number: number, one: string, many: string = `${one}s`): string {
  return `${number.toLocaleString('en')} ${number === 1 ? one : many}`;
}

export interface Progress {
  update(text: string): void;
  /** Clears the line. Call it before printing, and in a `finally`. */
  done(): void;
}

/** One line that rewrites itself on stderr, when that is a terminal. */
export function progress(): Progress {
  const { stderr } = process;
  let shownAt: number | undefined;
  return {
    update(text) {
      if (!stderr.isTTY || (shownAt !== undefined && performance.now() - shownAt < 100)) return;
      shownAt = performance.now();
      stderr.write(`\r\x1b[K${plain(text).slice(0, (stderr.columns || 80) - 1)}`);
    },
    done() {
      if (shownAt !== undefined) stderr.write('\r\x1b[K');
      shownAt = undefined;
    },
  };
}

/** Adds `--json`, and examples to the help: each is what follows `rostra`. */
export function jsonAndExamples(command: Command, examples: readonly string[], more?: string): Command {
  const lines = examples.map((example) => `  rostra ${example}`).join('\n');
  return command
    .option('--json', 'print JSON')
    .addHelpText('after', `\nExamples:\n${lines}${more === undefined ? '' : `\n\n${more}`}`);
}
