import type { FastifyBaseLogger } from 'fastify';
import { CloseCode, type Server } from 'graphql-ws';
import type { WebSocket } from 'ws';
import { RostraError } from '../../model/errors.js';
import type { Admission, Arrival } from '../gate.js';
import { exceeded } from '../limits/exceeded.js';
import type { Parts } from '../parts.js';

const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;
const MAX_REASON_BYTES = 123;

/** How long a client may take to answer a close. */
const CLOSE_MS = 2000;
/** A client that keeps sending while this much waits for it is not reading. */
const MAX_UNREAD = 32 * 2 ** 20;

const HEADERS = ['authorization', 'x-tenant', 'x-account-slug'];

/** One socket. It keeps the credentials and never the rights: each operation and each event shows them anew. */
export class Peer {
  /** Queries and mutations under way, and subscriptions that are starting. */
  running = 0;
  readonly streams: Set<AsyncIterator<unknown>> = new Set();
  #arrival: Arrival;
  #actFor: unknown;
  #account: string | undefined;
  #answered = true;
  #rechecking = false;
  #draining = false;

  constructor(
    readonly socket: WebSocket,
    arrival: Arrival,
    private readonly parts: Parts,
    /** How many sockets each account has. */
    private readonly counts: Map<string, number>,
    readonly log: FastifyBaseLogger,
  ) {
    this.#arrival = arrival;
  }

  get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  speak(protocol: Server<Peer>): void {
    const { socket } = this;
    const closed = protocol.opened(
      {
        protocol: socket.protocol,
        send: (data) =>
          new Promise((resolve) => (this.isOpen ? socket.send(data, () => resolve()) : resolve())),
        close: (code, reason) => this.#close(code ?? 1000, reason ?? ''),
        onMessage: (handle) =>
          socket.on('message', (data) => {
            if (socket.bufferedAmount > MAX_UNREAD) socket.terminate();
            else if (this.isOpen) handle(String(data)).catch((error: unknown) => this.refuse(error));
          }),
      },
      this,
    );
    socket.on('pong', () => (this.#answered = true));
    // ws has already closed the socket, with the code for the fault.
    socket.on('error', (error: NodeJS.ErrnoException) =>
      this.log.info({ code: error.code }, 'socket failed'),
    );
    socket.once('close', (code) => {
      this.log.info({ code }, 'socket closed');
      if (this.#account !== undefined) this.#count(this.#account, -1);
      // graphql-ws loses track of a stream whose id was used again while it started.
      const ended = [...this.streams].map((stream) => stream.return?.());
      Promise.all([...ended, closed(code, '')]).catch((err: unknown) =>
        this.log.error({ err }, 'internal error'),
      );
    });
  }

  /** Browsers cannot set a socket's headers, so the connection's parameters stand for them, and come first. */
  async connect(parameters: Readonly<Record<string, unknown>> = {}): Promise<void> {
    const headers = Object.fromEntries(HEADERS.map((name) => [name, this.#arrival.headers[name]]));
    for (const [key, value] of [...Object.entries(parameters.headers ?? {}), ...Object.entries(parameters)]) {
      const name = key.toLowerCase();
      if (!HEADERS.includes(name) || value == null) continue;
      if (typeof value !== 'string')
        throw new RostraError('BAD_USER_INPUT', `The connection parameter ${name} must be text.`);
      headers[name] = value;
    }
    this.#arrival = { headers, ip: this.#arrival.ip };
    this.#actFor = parameters.actFor;

    const { account, session } = await this.admit();
    const { limits } = this.parts.settings;
    if (!this.isOpen) return;
    if ((this.counts.get(account) ?? 0) >= limits.callerSockets)
      throw exceeded(limits, 'callerSockets', 'You have too many sockets');
    this.#count((this.#account = account), 1);
    this.log.info({ caller: session.subject ?? account }, 'socket opened');
  }

  admit(): Promise<Admission> {
    if (this.#draining) throw new RostraError('UNAVAILABLE', 'The server is stopping.');
    return this.parts.gate.admit(this.#arrival, this.#actFor);
  }

  /** Throws once the token has expired, or the key has been revoked. */
  async requireCredentials(): Promise<void> {
    await this.parts.gate.recognise(this.#arrival);
  }

  /** Closes a socket whose credentials have ended. While they cannot be checked it stays, and is sent no event. */
  recheck(): void {
    if (this.#account === undefined || this.#rechecking) return;
    this.#rechecking = true;
    void this.requireCredentials()
      .catch((error: unknown) => (error as RostraError).code === 'UNAVAILABLE' || this.refuse(error))
      .finally(() => (this.#rechecking = false));
  }

  ping(): void {
    if (!this.#answered) return this.socket.terminate();
    this.#answered = false;
    if (this.isOpen) this.socket.ping();
  }

  /** After 4403, graphql-ws's client connects again with new parameters, which may hold a new token. */
  refuse(error: unknown): void {
    const { message, extensions } = this.parts.reporter.format(error, this.log);
    const code = String(extensions?.code);
    const closeCodes: Record<string, number> = {
      UNAUTHENTICATED: CloseCode.Forbidden,
      ACCOUNT_SUSPENDED: CloseCode.Forbidden,
      BAD_USER_INPUT: CloseCode.BadRequest,
      LIMIT_EXCEEDED: TRY_AGAIN_LATER,
      UNAVAILABLE: TRY_AGAIN_LATER,
    };
    this.#close(closeCodes[code] ?? CloseCode.InternalServerError, `${code}: ${message}`);
  }

  /** Closes once the queries and mutations under way have been answered. */
  drain(): void {
    this.#draining = true;
    if (this.running === 0) this.#close(GOING_AWAY, 'The server is stopping.');
  }

  finished(): void {
    // The answer is sent after this returns.
    if (--this.running === 0 && this.#draining) setImmediate(() => this.drain());
  }

  #close(code: number, reason: string): void {
    if (!this.isOpen) return;
    this.socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, MAX_REASON_BYTES));
    setTimeout(() => this.socket.terminate(), CLOSE_MS).unref();
  }

  #count(account: string, change: number): void {
    const count = (this.counts.get(account) ?? 0) + change;
    if (count === 0) this.counts.delete(account);
    else this.counts.set(account, count);
  }
}
