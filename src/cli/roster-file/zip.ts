import { TextDecoder } from 'node:util';
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { RostraError } from '../../model/errors.js';
import { detectEncoding } from '../../policy/decode-text.js';
import { MAX_ROW_LENGTH, tooLarge } from './limits.js';

export interface XmlHandlers {
  /** Names come without their prefix. */
  open(name: string, attributes: Readonly<Record<string, string>>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MAX_PARTS = 10_000;
const MAX_DEPTH = 100;

function damaged(cause: unknown): RostraError {
  if (cause instanceof RostraError) return cause;
  return new RostraError('BAD_USER_INPUT', 'The workbook is damaged. Open it, and save it again.', { cause });
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** The XML parts of a zip. yauzl fails a part that expands past its declared size, so that size can be trusted. */
export class Zip {
  private constructor(
    private readonly file: yauzl.ZipFile,
    private readonly entries: ReadonlyMap<string, yauzl.Entry>,
  ) {}

  static async open(bytes: Buffer): Promise<Zip> {
    try {
      const file = await yauzl.fromBufferPromise(bytes, { validateEntrySizes: true });
      if (file.entryCount > MAX_PARTS)
        throw new RostraError('LIMIT_EXCEEDED', `The workbook has more than ${MAX_PARTS} parts.`);
      const entries = new Map<string, yauzl.Entry>();
      for await (const entry of file.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new Zip(file, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  async read(path: string, maxBytes: number, handlers: XmlHandlers): Promise<void> {
    const steps = this.steps(path, maxBytes, handlers);
    while (!(await steps.next()).done);
  }

  /** Parses a part, and pauses after each piece of it. */
  async *steps(path: string, maxBytes: number, handlers: XmlHandlers): AsyncGenerator<void, void> {
    const entry = this.entries.get(path.toLowerCase());
    if (entry === undefined) throw damaged(undefined);
    if (entry.uncompressedSize > maxBytes) throw tooLarge(`Expanded, the workbook's part ${path}`, maxBytes);

    // The parser holds an unfinished tag or text, and every open tag, in memory.
    let unfinished = 0;
    let depth = 0;
    const parser = new SaxesParser<{ xmlns: false; position: false }>({ xmlns: false, position: false });
    parser.on('opentag', ({ name, attributes }) => {
      unfinished = 0;
      if (++depth > MAX_DEPTH) throw damaged(undefined);
      handlers.open(localName(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      handlers.close?.(localName(name));
    });
    parser.on('text', (text) => handlers.text?.(text));
    parser.on('cdata', (text) => handlers.text?.(text));
    try {
      let decoder: TextDecoder | undefined;
      for await (const chunk of (await this.file.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        decoder ??= new TextDecoder(detectEncoding(chunk), { fatal: true });
        if (unfinished > MAX_ROW_LENGTH) throw tooLarge('A cell', MAX_ROW_LENGTH);
        unfinished += chunk.length;
        parser.write(decoder.decode(chunk, { stream: true }));
        yield;
      }
      parser.close();
    } catch (error) {
      throw damaged(error);
    }
  }
}
