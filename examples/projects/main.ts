import type { Options } from '@mikro-orm/postgresql';
import { startApp } from './app.js';
import { seed } from './seed.js';

async function inMemory(): Promise<Options> {
  const { PGlite } = await import('@electric-sql/pglite');
  const { PGliteDriver } = await import('mikro-orm-pglite');
  const pglite = await PGlite.create();
  return {
    driver: PGliteDriver as never,
    dbName: 'postgres',
    driverOptions: { connection: { pglite: () => pglite } },
  };
}

const { DATABASE_URL: clientUrl, PORT = '4100' } = process.env;
const app = await startApp(clientUrl ? { clientUrl } : await inMemory(), Number(PORT));
await seed(app);

console.log(`Listening at ${app.url}/graphql. Rostra's own API is at ${app.url}/authz.

ADA=${await app.signIn('ada', 'acme')}
BOB=${await app.signIn('bob', 'acme')}
GUS=${await app.signIn('gus', 'globex')}

curl ${app.url}/graphql -H "authorization: Bearer $BOB" -H 'content-type: application/json' \\
  -d '{"query":"{ projects { totalCount nodes { id name budget } } }"}'`);

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void app.close());
