import { readFile, readdir } from 'node:fs/promises';
import { extname } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { FastifyInstance } from 'fastify';
import { BadRequest } from './errors.js';
import type { ServerDependencies } from './dependencies.js';

/** The built console. This path leads to the same folder from `src/server` and from `dist/server`. */
const FOLDER = new URL('../../dist/console/', import.meta.url);
const INDEX_PAGE = 'index.html';

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain',
};

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  // The editor underlines mistakes with an image in a data URL.
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

const HEADERS = {
  'content-security-policy': CONTENT_SECURITY_POLICY.join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  vary: 'accept-encoding',
};

interface StaticFile {
  readonly plain: Buffer;
  readonly zipped: Buffer;
}

/**
 * Serves the console's static files. They need no login, because the console gets all its data from
 * `/graphql`.
 */
export function registerConsoleRoutes(app: FastifyInstance, { settings }: ServerDependencies): void {
  if (!settings.console) return;
  let files: Promise<Map<string, StaticFile>> | undefined;

  // The redirect is relative, so that it works behind a proxy that adds a path. Browsers keep the URL's
  // fragment.
  app.get('/console', (_request, reply) => reply.redirect('console/'));

  app.get<{ Params: { '*': string } }>('/console/*', async (request, reply) => {
    files ??= readFiles().catch((error: NodeJS.ErrnoException) => {
      files = undefined;
      if (error.code !== 'ENOENT') throw error;
      throw new BadRequest(404, 'The console is not built. Run: npm run build', 'NOT_FOUND');
    });
    const name = request.params['*'] || INDEX_PAGE;
    // The name is only used as a map key, and never in a file path, so it cannot reach other files.
    const file = (await files).get(name);
    if (file === undefined) throw new BadRequest(404, 'The console has no such file.', 'NOT_FOUND');
    const acceptsGzip = /(^|,)\s*gzip\s*(,|$|;\s*q=(1|0\.\d*[1-9]))/i.test(
      request.headers['accept-encoding'] ?? '',
    );
    const hashed = /-[A-Z\d]{8}\./.test(name);
    return reply
      .headers({ ...HEADERS, ...(acceptsGzip && { 'content-encoding': 'gzip' }) })
      .header('cache-control', hashed ? 'public, max-age=31536000, immutable' : 'no-cache')
      .type(`${CONTENT_TYPES[extname(name)] ?? 'text/plain'}; charset=utf-8`)
      .send(acceptsGzip ? file.zipped : file.plain);
  });
}

async function readFiles(): Promise<Map<string, StaticFile>> {
  const files = new Map<string, StaticFile>();
  for (const name of await readdir(FOLDER)) {
    const plain = await readFile(new URL(name, FOLDER));
    files.set(name, { plain, zipped: await promisify(gzip)(plain) });
  }
  return files;
}
