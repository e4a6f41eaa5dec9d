// Rewrites schema/policy.schema.json: npx tsx scripts/policy-schema.ts
import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { policyJsonSchema } from '../src/policy/generate/json-schema.js';

const filepath = fileURLToPath(new URL('../schema/policy.schema.json', import.meta.url));
const options = { ...(await resolveConfig(filepath)), filepath };
await writeFile(filepath, await format(JSON.stringify(policyJsonSchema()), options));
