import { TextDecoder } from 'node:util';
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { RostraError } from '../../model/errors.js';
import { detectEncoding } from '../../policy/decode-text.js';
import { MAX_ROW_LENGTH, tooLarge } from './limits.js';

export interface XmlHandlers {
  /** Receives each opening tag. The name has no namespace prefix. */
  open(name: string, attributes: Readonly<Record<string, string>>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MAX_PARTS = 10_000;
const MAX_DEPTH = 100;

function toWorkbookError(cause: unknown): RostraError {
  if (cause instanceof RostraError) return cause;
  return new RostraError('BAD_USER_INPUT', 'The workbook is damaged. Open it, and save it again.', { cause });
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/**
 * Reads the XML parts of a zip file. The declared size of a part can be trusted, because yauzl fails a part
 * that expands beyond it.
 */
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
      throw toWorkbookError(error);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  async read(path: string, maxBytes: number, handlers: XmlHandlers): Promise<void> {
    const steps = this.readInSteps(path, maxBytes, handlers);
    while (!(await steps.next()).done);
  }

  /** Parses a part, and yields after each chunk so that the caller can drain what the handlers collected. */
  async *readInSteps(path: string, maxBytes: number, handlers: XmlHandlers): AsyncGenerator<void, void> {
    const entry = this.entries.get(path.toLowerCase());
    if (entry === undefined) throw toWorkbookError(undefined);
    if (entry.uncompressedSize > maxBytes) throw tooLarge(`Expanded, the workbook's part ${path}`, maxBytes);

    // The parser holds unfinished text and every open tag in memory, so both are bounded.
    let bytesSinceTag = 0;
    let depth = 0;
    const parser = new SaxesParser<{ xmlns: false; position: false }>({ xmlns: false, position: false });
    parser.on('opentag', ({ name, attributes }) => {
      bytesSinceTag = 0;
      if (++depth > MAX_DEPTH) throw toWorkbookError(undefined);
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
        if (bytesSinceTag > MAX_ROW_LENGTH) throw tooLarge('A cell', MAX_ROW_LENGTH);
        bytesSinceTag += chunk.length;
        parser.write(decoder.decode(chunk, { stream: true }));
        yield;
      }
      parser.close();
    } catch (error) {
      throw toWorkbookError(error);
    }
  }
}
