/** A replacement of the range from `start` to `end` with `text`. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

/**
 * A file's text. Offsets refer to `text`, in which every line ends in "\n", including the last one. Splices
 * are applied to the original text, so each untouched line keeps its own line end.
 */
export class SourceText {
  readonly text: string;

  private constructor(
    private readonly byteOrderMark: string,
    private readonly body: string,
    private readonly unterminated: boolean,
  ) {
    this.text = body.replace(/\r\n?/g, '\n');
  }

  static from(original: string): SourceText {
    const byteOrderMark = original.startsWith('\uFEFF') ? '\uFEFF' : '';
    const body = original.slice(byteOrderMark.length);
    const unterminated = body !== '' && !/[\r\n]$/.test(body);
    return new SourceText(byteOrderMark, unterminated ? body + lineEndAfter(body, 0) : body, unterminated);
  }

  render(): string {
    if (!this.unterminated || this.text.endsWith('\n\n')) return this.byteOrderMark + this.body;
    return this.byteOrderMark + this.body.replace(/(\r\n?|\n)$/, '');
  }

  /** Applies splices, which must not overlap. Splices at the same offset are applied in the order given. */
  splice(splices: readonly Splice[]): SourceText {
    let [offset, original] = [0, 0];
    const advanceTo = (target: number) => {
      for (; offset < target; offset++) original += this.body.startsWith('\r\n', original) ? 2 : 1;
      return original;
    };
    let body = '';
    for (const { start, end, text } of splices.toSorted((a, b) => a.start - b.start)) {
      body += this.body.slice(original, advanceTo(start));
      body += text.replaceAll('\n', lineEndAfter(this.body, original));
      advanceTo(end);
    }
    return new SourceText(this.byteOrderMark, body + this.body.slice(original), this.unterminated);
  }

  lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf('\n', offset - 1) + 1;
  }

  /** Returns the offset of the "\n" that ends the line. */
  lineEnd(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end;
  }

  lineNumber(offset: number): number {
    return this.text.slice(0, offset).split('\n').length;
  }

  column(offset: number): number {
    return offset - this.lineStart(offset);
  }

  sameLine(a: number, b: number): boolean {
    return b <= this.lineEnd(a);
  }

  startsLine(offset: number): boolean {
    const before = this.spaceBefore(offset);
    return before === 0 || this.text[before - 1] === '\n';
  }

  /** Returns the start of the run of spaces and tabs that ends at `offset`. */
  spaceBefore(offset: number): number {
    while (this.text[offset - 1] === ' ' || this.text[offset - 1] === '\t') offset--;
    return offset;
  }

  match(pattern: RegExp, offset: number): RegExpExecArray | null {
    const sticky = new RegExp(pattern, 'y');
    sticky.lastIndex = offset;
    return sticky.exec(this.text);
  }

  /** Returns the first offset from `offset` on that is not in white space or a comment. */
  skipTrivia(offset: number): number {
    for (;;) {
      const character = this.text[offset];
      if (character === '#') offset = this.lineEnd(offset);
      else if (character === ' ' || character === '\t' || character === '\n') offset++;
      else return offset;
    }
  }
}

function lineEndAfter(text: string, offset: number): string {
  return (/\r\n?|\n/.exec(text.slice(offset)) ?? /(\r\n?|\n)$/.exec(text))?.[0] ?? '\n';
}

export function insertion(offset: number, text: string): Splice {
  return { start: offset, end: offset, text };
}

export function deletion(start: number, end: number): Splice {
  return { start, end, text: '' };
}

/** Indents every line but the first by `by` more spaces, or by fewer if `by` is negative. */
export function reindent(text: string, by: number): string {
  if (by >= 0) return text.replace(/\n(?=[^\n])/g, `\n${' '.repeat(by)}`);
  return text.replace(new RegExp(`\n {1,${-by}}`, 'g'), '\n');
}

/** Indents the lines to `column`, and ends each with "\n". */
export function indentLines(column: number, lines: readonly string[]): string {
  return lines.map((line) => `${' '.repeat(column)}${reindent(line, column)}\n`).join('');
}
