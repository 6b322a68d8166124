// Each returns the same on plain Node and in every schedule.
import { once } from 'node:events';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { described, eventsOf, firstConnection, inFolder, outcome, serving } from '../support/programs.mjs';

const connect = (port, options) => net.connect({ port, host: '127.0.0.1', ...options });

/** The events of both ends of one connection. */
function conversation({ server: onServer, client: onClient, serverOptions, clientOptions }) {
  const server = net.createServer(serverOptions);
  const serverEvents = firstConnection(server, onServer);
  return serving(server, (port) => {
    const client = connect(port, clientOptions);
    const clientEvents = eventsOf(client);
    onClient?.(client);
    return Promise.all([clientEvents, serverEvents]);
  });
}

export const serverEnds = () => conversation({ server: (socket) => socket.end('goodbye') });

export const halfClose = () =>
  conversation({
    serverOptions: { allowHalfOpen: true },
    server: (socket) => socket.on('end', () => socket.end('answer')),
    client(socket) {
      socket.write('que');
      socket.write(Buffer.from('st'));
      socket.end('696f6e', 'hex');
    },
  });

export const reset = () =>
  conversation({
    server: (socket) => socket.once('data', () => socket.resetAndDestroy()),
    client: (socket) => socket.write('x'),
  });

export const destroy = () =>
  conversation({
    server: (socket) => socket.once('data', () => socket.destroy()),
    client: (socket) => socket.write('x'),
  });

export const destroyAtFirstChunk = async () => {
  const server = (socket) => socket.write('hello');
  return (await conversation({ server, client: (socket) => socket.once('data', () => socket.destroy()) }))[1];
};

export const destroyWithUnreadBytes = () => {
  const server = net.createServer({ pauseOnConnect: true });
  return serving(server, async (port) => {
    const client = connect(port);
    const events = eventsOf(client);
    const [[socket]] = await Promise.all([once(server, 'connection'), new Promise((done) => client.write('x', done))]);
    setTimeout(() => socket.destroy(), 20);
    return events;
  });
};

export const writeToClosedPeer = () =>
  conversation({
    clientOptions: { allowHalfOpen: true },
    server: (socket) => socket.destroy(),
    client(socket) {
      const write = () => socket.write('x', (error) => error || setTimeout(write, 5));
      socket.on('end', write);
    },
  });

export const idleTimeout = () =>
  conversation({ clientOptions: { timeout: 150 }, client: (socket) => socket.on('timeout', () => socket.end()) });

export async function refused() {
  const port = await serving(net.createServer(), (given) => given);
  return [await eventsOf(connect(port)), (await eventsOf(connect(port, { host: 'localhost' })))[0].code];
}

export const destroyedWhileConnecting = () =>
  serving(net.createServer(), (port) =>
    Promise.all([eventsOf(connect(port).destroy()), eventsOf(connect(port, { host: 'localhost' }).destroy())]),
  );

export const portInUse = () =>
  serving(net.createServer(), async (port) =>
    described((await once(net.createServer().listen(port, '127.0.0.1'), 'error'))[0]),
  );

export async function addresses() {
  const results = [];
  for (const where of [
    [0, '127.0.0.1'],
    [0, '0.0.0.0'],
    [0, 'localhost'],
  ]) {
    const server = net.createServer();
    const look = async (port) => {
      const client = net.connect(port, where[1] === 'localhost' ? 'localhost' : '127.0.0.1');
      const [[socket]] = await Promise.all([once(server, 'connection'), once(client, 'connect')]);
      results.push([port > 1023, socket.remotePort === client.localPort, client.remotePort === port]);
      if (where[1] !== 'localhost') results.push([server.address().address, socket.remoteAddress, client.remoteFamily]);
      await once(client.end().resume(), 'close');
    };
    await serving(server, look, ...where);
  }
  return results;
}

export const backPressure = () => {
  const server = net.createServer({ pauseOnConnect: true });
  return serving(server, async (port) => {
    const client = connect(port);
    const [[socket]] = await Promise.all([once(server, 'connection'), once(client, 'connect')]);
    const log = [client.write(Buffer.alloc(12 << 20))];
    client.on('drain', () => log.push('drain') && client.end());
    await new Promise((resolve) => setTimeout(resolve, 20));
    log.push(client.writableLength, 'resume');
    await once(socket.resume(), 'close');
    return [log, socket.bytesRead, client.bytesWritten];
  });
};

export const ownReadBuffer = () =>
  serving(
    net.createServer((socket) => socket.end('abcdefgh')),
    async (port) => {
      let received = '';
      const callback = (count, buffer) => void (received += buffer.toString('latin1', 0, count));
      await once(connect(port, { onread: { buffer: Buffer.alloc(3), callback } }), 'close');
      return received;
    },
  );

export const closeComesBetweenImmediateAndTimer = () =>
  serving(
    net.createServer((socket) => socket.end('x').on('error', () => {})),
    async (port) => {
      const client = connect(port);
      await once(client, 'data');
      const log = [];
      client.destroy().on('close', () => log.push('close'));
      setImmediate(() => log.push('immediate'));
      await new Promise((resolve) => setTimeout(resolve, 0));
      return log;
    },
  );

export const unixSocket = () =>
  inFolder(async (at) => {
    const server = net.createServer((socket) => socket.pipe(socket));
    const echoed = await serving(server, () => text(net.connect(at('socket')).end('echo')), at('socket'));
    return [echoed, await outcome(() => text(net.connect(at('socket'))))];
  });
