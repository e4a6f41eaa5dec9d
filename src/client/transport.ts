import http from 'node:http';
import https from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { RostraError } from '../model/errors.js';
import { readData, invalidResponse, unavailable } from './errors.js';
import type { ClientSettings } from './options.js';

const MAX_RESPONSE_BYTES = 128 * 2 ** 20;
/**
 * How long an idle connection is kept. It is shorter than the time-outs of Node's servers and of common
 * proxies, so that they do not close a connection just as a write is sent on it.
 */
const IDLE_MS = 4000;
const RETRYABLE_STATUSES = [502, 503, 504];

interface Reply {
  readonly status: number;
  readonly text: string;
}

/**
 * Posts GraphQL requests over keep-alive connections. It never follows a redirect, which could leak the key.
 */
export class Transport {
  readonly #protocol: typeof http | typeof https;
  readonly #agent: http.Agent;
  #closed = false;

  constructor(private readonly settings: ClientSettings) {
    this.#protocol = settings.url.protocol === 'https:' ? https : http;
    this.#agent = new this.#protocol.Agent({ keepAlive: true, timeout: IDLE_MS, maxSockets: 256 });
  }

  requireOpen(): void {
    if (this.#closed) throw new RostraError('UNAVAILABLE', 'This client has been closed.');
  }

  /**
   * Returns the response's `data`, or throws its first error. A read may be retried, but a write never is.
   */
  async send(body: string, kind: 'read' | 'write'): Promise<Record<string, unknown>> {
    const { timeoutMs, writeTimeoutMs, retries } = this.settings;
    const limitMs = kind === 'read' ? timeoutMs : writeTimeoutMs;
    const deadline = performance.now() + limitMs;
    for (let attempt = 0; ; attempt++) {
      this.requireOpen();
      const reply = await this.#post(body, deadline - performance.now()).catch((error: Error) => error);
      if (reply instanceof RostraError) throw reply;
      const pause = 25 * 4 ** attempt * (0.5 + Math.random());
      const isRetryable = reply instanceof Error || RETRYABLE_STATUSES.includes(reply.status);
      if (isRetryable && kind === 'read' && attempt < retries && performance.now() + pause < deadline) {
        await sleep(pause);
        continue;
      }
      if (!(reply instanceof Error)) return readReply(reply);
      const what =
        reply instanceof TimeoutError ? `did not answer within ${limitMs} ms` : 'cannot be reached';
      const mayHaveWritten = kind === 'write' && (reply as NodeJS.ErrnoException).code !== 'ECONNREFUSED';
      throw unavailable(mayHaveWritten ? `${what}. The write may have been made` : what, reply);
    }
  }

  #post(body: string, timeoutMs: number): Promise<Reply> {
    const { url, key } = this.settings;
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Reply>((resolve, reject) => {
      const headers = {
        authorization: `Bearer ${key}`,
        accept: 'application/json',
        'content-type': 'application/json',
        'content-length': Buffer.byteLength(body),
      };
      const request = this.#protocol.request(url, { method: 'POST', agent: this.#agent, headers });
      const fail = (error: Error): void => {
        reject(error);
        request.destroy();
      };
      timer = setTimeout(() => fail(new TimeoutError()), timeoutMs);
      request.on('error', fail).on('response', (response) => {
        const chunks: Buffer[] = [];
        let size = 0;
        response.on('error', fail).on('data', (chunk: Buffer) => {
          if ((size += chunk.length) > MAX_RESPONSE_BYTES)
            fail(invalidResponse('The response is too large.'));
          else chunks.push(chunk);
        });
        response.on('end', () =>
          resolve({ status: response.statusCode ?? 0, text: Buffer.concat(chunks).toString() }),
        );
      });
      request.end(body);
    }).finally(() => clearTimeout(timer));
  }

  close(): void {
    this.#closed = true;
    this.#agent.destroy();
  }
}

class TimeoutError extends Error {
  override readonly message = 'The time ran out.';
}

function readReply({ status, text }: Reply): Record<string, unknown> {
  if (status === 429) throw unavailable('refused the call, since this key has passed its rate limit');
  if (status === 404)
    throw unavailable('has nothing at this url. Give its GraphQL endpoint, which ends in /graphql');
  let response: { errors?: unknown } | null;
  try {
    response = JSON.parse(text) as typeof response;
  } catch {
    response = null;
  }
  if (status !== 200 && !Array.isArray(response?.errors)) {
    throw unavailable(`answered with HTTP status ${status}`);
  }
  return readData(response);
}
