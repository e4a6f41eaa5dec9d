import { Composer, Lexer, Parser, type CST, type Document, type LineCounter, type YAMLError } from 'yaml';
import { RostraError } from '../../model/errors.js';

/**
 * The `yaml` package keeps some hundred bytes for each token, so a small file of tiny ones could fill the
 * heap.
 */
const MAX_TOKENS = 2_000_000;
const MAX_STRAY_TOKENS = 20;
export const MAX_YAML_DEPTH = 100;

/**
 * Works like `parseAllDocuments` in `yaml`, but stops as soon as the text is past a limit or is plainly not
 * YAML.
 */
export function composeYaml(
  source: string,
  file: string,
  lines: LineCounter,
): { documents: Document.Parsed[]; errors: YAMLError[] } {
  // The package's own check for repeated keys takes quadratic time, so it is turned off.
  const composer = new Composer({ schema: 'core', uniqueKeys: false, logLevel: 'silent' });
  const documents = [...composer.compose(tokenize(source, file, lines))];
  const errors =
    documents.length === 0 ? composer.streamInfo().errors : documents.flatMap((document) => document.errors);
  return { documents, errors };
}

function* tokenize(source: string, file: string, lines: LineCounter): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  let count = 0;
  let stray = 0;
  for (const lexeme of new Lexer().lex(source)) {
    if (++count > MAX_TOKENS)
      throw yamlLimitExceeded(file, `has more than the limit of ${MAX_TOKENS} YAML tokens`);
    if (parser.stack.length > MAX_YAML_DEPTH)
      throw yamlLimitExceeded(file, `is nested more than ${MAX_YAML_DEPTH} levels deep`);
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error' && ++stray >= MAX_STRAY_TOKENS) return;
    }
  }
  yield* parser.end();
}

export function yamlLimitExceeded(file: string, what: string): RostraError {
  return new RostraError('LIMIT_EXCEEDED', `${file} ${what}.`);
}
