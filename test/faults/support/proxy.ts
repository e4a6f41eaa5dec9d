import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** Stands between servers and their database, as a network or a failover address does. */
export async function startProxy(databaseUrl: string) {
  const url = new URL(databaseUrl);
  let target = Number(url.port);
  let stalled = false;
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port: target, host: '127.0.0.1', noDelay: true });
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ] as const) {
      sockets.add(from);
      from.on('data', (data) => to.write(data)).on('error', () => {});
      from.on('close', () => {
        sockets.delete(from);
        to.destroySoon();
      });
      if (stalled) from.pause();
    }
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  url.port = String((server.address() as AddressInfo).port);
  const cut = () => sockets.forEach((socket) => socket.destroy());
  return {
    url: url.href,
    cut,
    /** Connections stay open, and nothing passes. */
    stall() {
      stalled = true;
      sockets.forEach((socket) => socket.pause());
    },
    resume() {
      stalled = false;
      sockets.forEach((socket) => socket.resume());
    },
    /** For new connections. */
    leadTo(port: number) {
      target = port;
    },
    close() {
      server.close();
      cut();
    },
  };
}
