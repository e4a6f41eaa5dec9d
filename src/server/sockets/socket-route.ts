import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import proxyAddress from '@fastify/proxy-addr';
import type { FastifyInstance } from 'fastify';
import { handleProtocols } from 'graphql-ws';
import { WebSocketServer } from 'ws';
import { refuseOn, requestIdOf } from '../app.js';
import { exceeded } from '../limits/exceeded.js';
import type { Parts } from '../parts.js';
import { Peer } from './peer.js';
import { protocolFor } from './protocol.js';

/** How often an idle socket's credentials are checked. All sockets share one statement for it. */
const RECHECK_MS = 1000;
const PING_MS = 15_000;

/** graphql-ws at `/graphql`. */
export function socketRoute(app: FastifyInstance, parts: Parts): void {
  const { limits, corsOrigins, trustProxy, drainMs } = parts.settings;
  const isProxy = proxyAddress.compile([...trustProxy]);
  const upgrader = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: limits.bodyBytes,
    handleProtocols,
  });
  const protocol = protocolFor(parts);
  const peers = new Set<Peer>();
  const counts = new Map<string, number>();
  parts.metrics.gauge('rostra_sockets', 'Open WebSockets.', () => peers.size);

  app.server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const { headers } = request;
    if (headers.upgrade?.toLowerCase() !== 'websocket')
      return declineUpgrade(app.server, request, socket, head);
    if (request.url?.split('?')[0] !== '/graphql')
      return refuseOn(socket, 404, 'NOT_FOUND', 'Sockets are at /graphql.');
    if (!isWelcome(request, corsOrigins))
      return refuseOn(socket, 403, 'FORBIDDEN', 'This origin is not among ROSTRA_CORS_ORIGINS.');
    if (!app.server.listening) return refuseOn(socket, 503, 'UNAVAILABLE', 'The server is stopping.');
    if (peers.size >= limits.sockets)
      return refuseOn(socket, 429, 'LIMIT_EXCEEDED', exceeded(limits, 'sockets', 'Too many sockets').message);

    const arrival = { headers, ip: proxyAddress(request, isProxy) };
    upgrader.handleUpgrade(request, socket, head, (webSocket) => {
      const log = app.log.child({ reqId: requestIdOf(request) });
      const peer = new Peer(webSocket, arrival, parts, counts, log);
      peers.add(peer);
      webSocket.once('close', () => peers.delete(peer));
      peer.speak(protocol);
    });
  });

  const timers = [
    setInterval(() => peers.forEach((peer) => peer.recheck()), RECHECK_MS).unref(),
    setInterval(() => peers.forEach((peer) => peer.ping()), PING_MS).unref(),
  ];
  app.server.once('draining', () => {
    for (const peer of peers) peer.drain();
    timers.push(setTimeout(() => peers.forEach((peer) => peer.socket.terminate()), drainMs));
  });
  app.addHook('onClose', async () => timers.forEach(clearTimeout));
}

/** Browsers apply no CORS to sockets, so the server does. Other clients send no origin. */
function isWelcome({ headers: { origin, host } }: IncomingMessage, origins: readonly string[]): boolean {
  if (origin === undefined || origins.includes('*') || origins.includes(origin)) return true;
  return URL.canParse(origin) && new URL(origin).host === host;
}

/**
 * Java's HTTP client offers an upgrade to HTTP/2 with its requests, and Node hands every offer to the
 * `upgrade` listener with the body unread. So the request is put back, without the offer.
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
