import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ServerSettings } from '../../src/server/settings.js';
import { signToken } from '../../src/server/auth/sign-token.js';
import { PEOPLE } from './data.js';

/** A viewer may see the project, and may not read the roles. */
const QUERY = `{ allowed: roleable(ref: "project:website") { ref } denied: role(name: "owner", on: "tenant:acme") { name } }`;

/** Writes each person's token to a file in the folder, and gives the text that says how to use them. */
export async function welcome(url: string, settings: ServerSettings, folder: string): Promise<string> {
  const tokens: Record<string, string> = {};
  mkdirSync(join(folder, 'tokens'), { recursive: true });
  for (const id of Object.keys(PEOPLE)) {
    const claims = { [settings.jwtSubjectClaim]: id, iss: settings.jwtIssuer, aud: settings.jwtAudience };
    tokens[id] = await signToken({ secret: settings.jwtSecret!, claims, expiresIn: '30d' });
    writeFileSync(join(folder, 'tokens', id), `${tokens[id]}\n`, { mode: 0o600 });
  }
  const people = Object.entries(PEOPLE).map(
    ([id, about]) => `  user:${id}, ${about}\n    Authorization: Bearer ${tokens[id]}`,
  );
  // A browser never sends the fragment, and the console takes the token out of the address at once.
  const links = `
Open the console as ada, who owns Acme:
  ${url}/console/#token=${tokens.ada}
And in another tab as bob, who may do little:
  ${url}/console/#token=${tokens.bob}
`;
  return `
Rostra is at ${url}/graphql, with demo data. Data and secrets are in ${folder}/.

To act as someone, send their header (the tokens are also in ${join(folder, 'tokens')}/):
${people.join('\n')}

As bob, one field is allowed and one is denied. As ada, both are allowed:

curl -s ${url}/graphql -H 'content-type: application/json' \\
  -H 'authorization: Bearer ${tokens.bob}' \\
  -d '${JSON.stringify({ query: QUERY })}'
${settings.console ? links : ''}`;
}
