// Records the exports, commands, routes and SDL after an addition: npm run surface
// It refuses to record a breaking change, unless given --breaking.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { Rostra } from '../src/index.js';
import { SURFACES, readSnapshot, snapshotPath } from '../test/upgrades/support/surface.js';

const rostra = await Rostra.open({ policy: {}, database: ':memory:' });
mkdirSync(snapshotPath(''), { recursive: true });
for (const [name, { describe, broken }] of Object.entries(SURFACES)) {
  const text = await describe(rostra);
  const breaks = existsSync(snapshotPath(name)) ? broken(readSnapshot(name), text) : [];
  if (breaks.length > 0) console.error([`${name}:`, ...breaks].join('\n  '));
  if (breaks.length === 0 || process.argv.includes('--breaking')) writeFileSync(snapshotPath(name), text);
  else process.exitCode = 1;
}
await rostra.close();
if (process.exitCode) console.error('If users can bear these changes, run: npm run surface -- --breaking');
