export interface Splice {
  start: number;
  end: number;
  text: string;
}

/**
 * A file's text. Edits read and address `text`, in which every line ends in "\n", the last one too. They are
 * applied to the original, so each untouched line keeps its own line end.
 */
export class Source {
  readonly text: string;

  private constructor(
    private readonly mark: string,
    private readonly body: string,
    private readonly unterminated: boolean,
  ) {
    this.text = body.replace(/\r\n?/g, '\n');
  }

  static of(original: string): Source {
    const mark = original.startsWith('\uFEFF') ? '\uFEFF' : '';
    const body = original.slice(mark.length);
    const unterminated = body !== '' && !/[\r\n]$/.test(body);
    return new Source(mark, unterminated ? body + lineEndAfter(body, 0) : body, unterminated);
  }

  render(): string {
    if (!this.unterminated || this.text.endsWith('\n\n')) return this.mark + this.body;
    return this.mark + this.body.replace(/(\r\n?|\n)$/, '');
  }

  /** Applies splices that do not overlap. Those at one offset apply in the order given. */
  splice(splices: readonly Splice[]): Source {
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
    return new Source(this.mark, body + this.body.slice(original), this.unterminated);
  }

  lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf('\n', offset - 1) + 1;
  }

  /** The offset of the line's "\n". */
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

  /** Where the run of spaces that ends at `offset` begins. */
  spaceBefore(offset: number): number {
    while (this.text[offset - 1] === ' ' || this.text[offset - 1] === '\t') offset--;
    return offset;
  }

  match(pattern: RegExp, offset: number): RegExpExecArray | null {
    const sticky = new RegExp(pattern, 'y');
    sticky.lastIndex = offset;
    return sticky.exec(this.text);
  }

  /** Passes over white space and comments. */
  skip(offset: number): number {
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

/** Moves every line but the first to the right, or to the left if `by` is negative. */
export function shift(text: string, by: number): string {
  if (by >= 0) return text.replace(/\n(?=[^\n])/g, `\n${' '.repeat(by)}`);
  return text.replace(new RegExp(`\n {1,${-by}}`, 'g'), '\n');
}

/** Whole lines, indented. */
export function linesAt(column: number, lines: readonly string[]): string {
  return lines.map((line) => `${' '.repeat(column)}${shift(line, column)}\n`).join('');
}
