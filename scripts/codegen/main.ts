// The second half of `npm run codegen`. The first, graphql-codegen, is set up in codegen.ts.
import { writeFileSync } from 'node:fs';
import { ROOT, generate } from './generate.js';

for (const [path, text] of await generate()) writeFileSync(new URL(path, ROOT), text);
