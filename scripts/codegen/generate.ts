// Derives types, validators and the manual's reference from schema/ and the declarations in src/operations/.
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { typeResolvers } from '../../src/api/type-resolvers.js';
import { compareText } from '../../src/model/refs.js';
import { declarations } from '../../src/operations/index.js';
import { printReference } from './print-reference.js';
import { printSchemas } from './print-schemas.js';
import { printInputs, printMethods, printResults } from './print-types.js';
import { readOperations, readSchema, type AnyDeclaration } from './read-operations.js';

export const ROOT = new URL('../../', import.meta.url);
const NOTICE = 'Made from schema/ and src/operations/ by `npm run codegen`. Do not edit it.';

/** Returns the text of each generated file by its path, and the operations that have no declaration yet. */
export async function generate() {
  const schema = readSchema(new URL('schema/', ROOT));
  const operations = readOperations(schema, declarations as Record<string, AnyDeclaration>).sort((a, b) =>
    compareText(a.topic, b.topic),
  );
  const texts = {
    'src/model/inputs.generated.ts': printInputs(operations),
    'src/model/results.generated.ts': printResults(operations, typeResolvers),
    'src/model/methods.generated.ts': printMethods(operations),
    'src/runtime/input/schemas.generated.ts': printSchemas(operations),
    'docs/api-reference.md': printReference(operations),
  };
  const files = new Map<string, string>();
  for (const [path, text] of Object.entries(texts)) {
    const filepath = fileURLToPath(new URL(path, ROOT));
    const notice = path.endsWith('.md') ? `<!-- ${NOTICE} -->\n` : `// ${NOTICE}`;
    files.set(path, await format(`${notice}\n${text}`, { ...(await resolveConfig(filepath)), filepath }));
  }
  return { files, undeclared: operations.filter(({ name }) => !Object.hasOwn(declarations, name)) };
}
