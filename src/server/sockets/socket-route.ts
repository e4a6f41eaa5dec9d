import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import proxyAddress from '@fastify/proxy-addr';
import type { FastifyInstance } from 'fastify';
import { handleProtocols } from 'graphql-ws';
import { WebSocketServer } from 'ws';
import { sendRawError, resolveRequestId } from '../app.js';
import { limitExceeded } from '../limits/exceeded.js';
import type { ServerDependencies } from '../dependencies.js';
import { SocketConnection } from './socket-connection.js';
import { createProtocolServer } from './protocol.js';

/**
 * How often each socket's credentials are verified, even if it is idle. All sockets share one SQL statement.
 */
const RECHECK_MS = 1000;
const PING_MS = 15_000;

/** Serves the graphql-ws protocol at `/graphql`. */
export function registerSocketRoute(app: FastifyInstance, deps: ServerDependencies): void {
  const { limits, corsOrigins, trustProxy, drainMs } = deps.settings;
  const isProxy = proxyAddress.compile([...trustProxy]);
  const upgrader = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: limits.bodyBytes,
    handleProtocols,
  });
  const protocol = createProtocolServer(deps);
  const connections = new Set<SocketConnection>();
  const socketCounts = new Map<string, number>();
  deps.metrics.gauge('rostra_sockets', 'Open WebSockets.', () => connections.size);

  app.server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const { headers } = request;
    if (headers.upgrade?.toLowerCase() !== 'websocket')
      return declineUpgrade(app.server, request, socket, head);
    if (request.url?.split('?')[0] !== '/graphql')
      return sendRawError(socket, 404, 'NOT_FOUND', 'Sockets are at /graphql.');
    if (!isAllowedOrigin(request, corsOrigins))
      return sendRawError(socket, 403, 'FORBIDDEN', 'This origin is not among ROSTRA_CORS_ORIGINS.');
    if (!app.server.listening) return sendRawError(socket, 503, 'UNAVAILABLE', 'The server is stopping.');
    if (connections.size >= limits.sockets)
      return sendRawError(
        socket,
        429,
        'LIMIT_EXCEEDED',
        limitExceeded(limits, 'sockets', 'Too many sockets').message,
      );

    const incoming = { headers, ip: proxyAddress(request, isProxy) };
    upgrader.handleUpgrade(request, socket, head, (webSocket) => {
      const log = app.log.child({ reqId: resolveRequestId(request) });
      const connection = new SocketConnection(webSocket, incoming, deps, socketCounts, log);
      connections.add(connection);
      webSocket.once('close', () => connections.delete(connection));
      connection.attach(protocol);
    });
  });

  const timers = [
    setInterval(
      () => connections.forEach((connection) => connection.recheckCredentials()),
      RECHECK_MS,
    ).unref(),
    setInterval(() => connections.forEach((connection) => connection.ping()), PING_MS).unref(),
  ];
  app.server.once('draining', () => {
    for (const connection of connections) connection.drain();
    timers.push(
      setTimeout(() => connections.forEach((connection) => connection.socket.terminate()), drainMs),
    );
  });
  app.addHook('onClose', async () => timers.forEach(clearTimeout));
}

/**
 * Browsers do not apply CORS to WebSockets, so the server checks the origin. Other clients send no origin.
 */
function isAllowedOrigin(
  { headers: { origin, host } }: IncomingMessage,
  origins: readonly string[],
): boolean {
  if (origin === undefined || origins.includes('*') || origins.includes(origin)) return true;
  return URL.canParse(origin) && new URL(origin).host === host;
}

/**
 * Handles a request that offers another upgrade as plain HTTP. Java's HTTP client offers HTTP/2 in this way,
 * and Node passes every offer to the `upgrade` listener with the body unread. So the request is pushed back
 * onto the socket without its `Upgrade` header, and Node parses it again.
 */
function declineUpgrade(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request;
  let text = `${method} ${url} HTTP/${httpVersion}\r\n`;
  for (let index = 0; index < rawHeaders.length; index += 2) {
    if (rawHeaders[index]?.toLowerCase() !== 'upgrade')
      text += `${rawHeaders[index]}: ${rawHeaders[index + 1]}\r\n`;
  }
  socket.unshift(Buffer.concat([Buffer.from(`${text}\r\n`, 'latin1'), head]));
  server.emit('connection', socket);
}
