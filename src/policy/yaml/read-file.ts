import { createReadStream } from 'node:fs';
import { RostraError, quote } from '../../model/errors.js';
import { decodeText } from '../decode-text.js';
import { MAX_YAML_SIZE, parseYaml, type YamlDocument } from './parse.js';

export { MAX_YAML_SIZE, parseYaml, type YamlDocument };

const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** Reads and parses the documents of a YAML file, in any encoding that `decodeText` supports. */
export async function readYamlFile(path: string): Promise<YamlDocument[]> {
  return parseYaml(await readTextFile(path, MAX_YAML_SIZE), path);
}

/**
 * Reads and decodes a text file. Throws `LIMIT_EXCEEDED` if it is larger than `maxBytes`. It stops reading
 * there rather than asking for the size first, because a pipe has no size.
 */
export async function readTextFile(path: string, maxBytes: number): Promise<string> {
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of createReadStream(path, { end: maxBytes })) chunks.push(chunk as Buffer);
  } catch (cause) {
    const { code = 'an unknown error' } = cause as NodeJS.ErrnoException;
    throw new RostraError('BAD_USER_INPUT', `Cannot read ${quote(path)}: ${READ_FAILURES[code] ?? code}.`, {
      cause,
    });
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.length > maxBytes) {
    throw new RostraError('LIMIT_EXCEEDED', `${path} is larger than the limit of ${maxBytes} bytes.`);
  }
  try {
    return decodeText(bytes);
  } catch (error) {
    throw error instanceof RostraError ? new RostraError(error.code, `${path}: ${error.message}`) : error;
  }
}
