// The second half of `npm run codegen`. The first, graphql-codegen, is set up in codegen.ts.
import { writeFileSync } from 'node:fs';
import { ROOT, generate } from './generate.js';

const { files, undeclared } = await generate();
for (const [path, text] of files) writeFileSync(new URL(path, ROOT), text);
for (const { name, topic } of undeclared)
  console.log(
    `Next, declare ${name} in src/operations/${topic}.ts. A new file must be listed in index.ts there.`,
  );
