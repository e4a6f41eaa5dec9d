import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SignJWT } from 'jose';
import { Child } from './process.js';
import { POLICY } from './world.js';

const ADMIN_KEY = 'the-operator-key-of-the-fault-tests';
const JWT_SECRET = 'the-jwt-secret-of-the-fault-tests-0123456789';

const schema = new URL('../../../schema/', import.meta.url);
const sdl = readdirSync(schema)
  .map((name) => readFileSync(new URL(name, schema), 'utf8'))
  .join('\n');
const QUERIES = ['check', 'checkMany', 'roster', 'roleables', 'grants', 'activity'];

export function tokenOf(sub: string) {
  return new SignJWT({ sub })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('1h')
    .sign(new TextEncoder().encode(JWT_SECRET));
}

/** The code with which a call fails, or `OK`. */
export function resultCode(call: Promise<unknown>): Promise<string> {
  return call.then(
    () => 'OK',
    (error) => error.code ?? Promise.reject(error),
  );
}

/** `rostra serve` as a process of its own, and a client for it. `main` is the path of the `rostra` command. */
export class Server extends Child {
  url = '';

  constructor(main: string, database: string, flags: string[] = [], policy = POLICY) {
    const folder = mkdtempSync(join(tmpdir(), 'rostra-server-'));
    writeFileSync(join(folder, 'rostra.yaml'), policy);
    super(process.execPath, [main, 'serve', '--database', database, '--port', '0', ...flags], {
      cwd: folder,
      env: { NODE_ENV: 'production', ROSTRA_ADMIN_KEY: ADMIN_KEY, ROSTRA_JWT_SECRET: JWT_SECRET },
    });
    void this.exited.then(() => rmSync(folder, { recursive: true, force: true }));
  }

  async listening() {
    const line = () => this.output.split('\n').find((each) => /"msg":"listening".*}$/.test(each));
    await this.ready(line);
    this.url = JSON.parse(line()!).url;
    return this;
  }

  /** Runs an operation that takes `input` or `inputs`. A call that gets no answer fails as `NO_ANSWER`. */
  async call(
    operation: string,
    input: object,
    { as = ADMIN_KEY, select = '__typename', page = '' } = {},
  ): Promise<any> {
    const [, name, type] = new RegExp(String.raw`\b${operation}\(\s*(inputs?): ([\w![\]]+)`).exec(sdl)!;
    const kind = QUERIES.includes(operation) ? 'query' : 'mutation';
    const query = `${kind} ($input: ${type}) { result: ${operation}(${name}: $input ${page}) { ${select} } }`;
    const { data, errors }: any = await fetch(`${this.url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', authorization: `Bearer ${as}` },
      body: JSON.stringify({ query, variables: { input } }),
    })
      .then((response) => response.json())
      .catch((error) => ({ errors: [{ message: error.message, extensions: { code: 'NO_ANSWER' } }] }));
    if (errors) throw Object.assign(new Error(errors[0].message), { code: errors[0].extensions.code });
    return data.result;
  }

  async can(subject: string, on: string, permission = 'read'): Promise<boolean> {
    return (await this.call('check', { subject, permission, on }, { select: 'allowed' })).allowed;
  }

  async entries(filter: object): Promise<number> {
    return (await this.call('roster', filter, { select: 'totalCount' })).totalCount;
  }

  /** The nodes of every page. */
  async all(operation: string, input: object, fields: string) {
    const select = `nodes { ${fields} } pageInfo { hasNextPage endCursor }`;
    const all: any[] = [];
    for (let after = null; ;) {
      const page: string = `first: 1000 after: ${JSON.stringify(after)}`;
      const { nodes, pageInfo } = await this.call(operation, input, { select, page });
      all.push(...nodes);
      if (!pageInfo.hasNextPage) return all;
      after = pageInfo.endCursor;
    }
  }

  async get(path: string) {
    const response = await fetch(this.url + path, { headers: { authorization: `Bearer ${ADMIN_KEY}` } });
    return { status: response.status, text: await response.text() };
  }

  async isReady() {
    return (await this.get('/readyz')).status === 200;
  }
}
