// `npm run example:federation`: Rostra, two guarded subgraphs and a gateway. Nothing is kept after it stops.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { SignJWT } from 'jose';
import { startGraph } from './graph.js';

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
const adminKey = randomBytes(32).toString('hex');
const jwtSecret = randomBytes(32).toString('hex');

// In your own project this is `npx rostra serve`.
console.log('Starting Rostra on an embedded database, which takes a few seconds.');
const flags = ['--policy', pathOf('rostra.yaml'), '--database', ':memory:', '--port', '0'];
const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('ROSTRA_'));
const rostra = spawn(
  process.execPath,
  ['--import', 'tsx', pathOf('../../src/cli/main.ts'), 'serve', ...flags],
  {
    env: { ...Object.fromEntries(inherited), ROSTRA_ADMIN_KEY: adminKey, ROSTRA_JWT_SECRET: jwtSecret },
    stdio: ['ignore', 'pipe', 'inherit'],
  },
);
process.on('exit', () => rostra.kill());
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => rostra.kill());
rostra.on('exit', (code) => process.exit(code ?? 0));

const rostraUrl = await new Promise<string>((resolve) => {
  createInterface(rostra.stdout).on('line', (line) => {
    if (line.includes('"msg":"listening"')) resolve(`${JSON.parse(line).url}/graphql`);
  });
});
const { url } = await startGraph({ rostraUrl, adminKey, jwtSecret, port: Number(process.env.PORT ?? 4100) });

console.log(
  `\nThe gateway is at ${url}. Ada owns Acme, Vic views one of its projects, and Gus owns Globex.\n`,
);
for (const name of ['ada', 'vic', 'gus']) {
  const jwt = new SignJWT({ sub: name }).setProtectedHeader({ alg: 'HS256' }).setExpirationTime('1d');
  console.log(`${name.toUpperCase()}=${await jwt.sign(new TextEncoder().encode(jwtSecret))}`);
}
console.log(`
curl ${url} -H "Authorization: Bearer $ADA" -H 'Content-Type: application/json' \\
  -d '{"query":"{ projects { name budget tenant { name invoices { amount } } } }"}'
`);
