// Each returns the same on plain Node and in every schedule.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { described, eventsOf, outcome, serving } from '../support/programs.mjs';

const echo = async (request, response) => response.end(`${request.method} ${request.url} ${await text(request)}`);
const url = (port, path = '/') => `http://127.0.0.1:${port}${path}`;
const get = async (...args) => (await once(http.get(...args), 'response'))[0];

export const requestAndResponse = () =>
  serving(http.createServer(echo), async (port) => {
    const request = http.request(url(port, '/a?b'), { method: 'PUT', agent: false });
    request.write('one ');
    const [response] = await once(request.end('two'), 'response');
    const { date, ...headers } = response.headers;
    return [response.statusCode, headers, Math.abs(Date.parse(date) - Date.now()) < 5000, await eventsOf(response)];
  });

export const keepAliveInGlobalAgent = () => {
  let connections = 0;
  const server = http.createServer(echo).on('connection', () => connections++);
  return serving(server, async (port) => {
    const reused = [];
    for (let count = 0; count < 3; count++) {
      const response = await get(url(port));
      await text(response);
      await new Promise(setImmediate);
      reused.push(response.req.reusedSocket);
    }
    return [connections, reused];
  });
};

export const hangUp = () =>
  serving(
    http.createServer((request) => request.socket.destroy()),
    async (port) => [await outcome(() => get(url(port))), (await outcome(() => fetch(url(port)))).cause.code],
  );

export const cutResponse = () =>
  serving(
    http.createServer((request, response) => response.write('part', () => request.socket.end())),
    async (port) => eventsOf(await get(url(port))),
  );

export const clientTimeout = () =>
  serving(http.createServer(), async (port) => {
    const request = http.get(url(port), { timeout: 150 });
    return eventsOf(
      request.on('timeout', () => request.destroy()),
      { reads: false },
    );
  });

export const slowHeaders = () =>
  serving(http.createServer({ headersTimeout: 300, connectionsCheckingInterval: 100 }, echo), (port) => {
    const client = net.connect(port, '127.0.0.1');
    client.write('GET / HTTP/1.1\r\n');
    return text(client);
  });

export const fetching = () =>
  serving(
    http.createServer((request, response) => {
      if (request.url === '/moved') response.writeHead(307, { location: '/new' }).end();
      else if (request.url === '/zipped')
        response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('small'));
      else echo(request, response);
    }),
    (port) =>
      Promise.all(
        ['/moved', '/zipped'].map(async (path) => (await fetch(url(port, path), { method: 'POST', body: 'b' })).text()),
      ),
  );

export async function fetchRefused() {
  const port = await serving(http.createServer(), (given) => given);
  return fetch(url(port)).catch(described);
}

export const fetchAborted = () => {
  const controller = new AbortController();
  const server = http.createServer(() => controller.abort());
  return serving(server, (port) =>
    Promise.all([
      fetch(url(port), { signal: controller.signal }).catch(described),
      once(server, 'request').then(([, response]) => eventsOf(response, { reads: false })),
    ]),
  );
};

export const upgrade = () =>
  serving(
    http.createServer().on('upgrade', (_request, socket) => {
      socket.write('HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: echo\r\n\r\n');
      socket.pipe(socket);
    }),
    async (port) => {
      const [, socket] = await once(
        http.get(url(port), { headers: { connection: 'upgrade', upgrade: 'echo' } }),
        'upgrade',
      );
      return text(socket.end('after'));
    },
  );

export const asyncContext = () => {
  const storage = new AsyncLocalStorage();
  const inContext = (port, name) =>
    new Promise((resolve) =>
      storage.run(name, () =>
        http.get(url(port), (response) => resolve([storage.getStore(), response.resume().statusCode])),
      ),
    );
  return serving(http.createServer(echo), (port) => Promise.all([inContext(port, 'a'), inContext(port, 'b')])).finally(
    () => storage.disable(),
  );
};

/** A shared key stands in for a certificate. */
export const overTls = () => {
  const psk = Buffer.alloc(16, 1);
  const options = { ciphers: 'PSK+HIGH', maxVersion: 'TLSv1.2' };
  return serving(https.createServer({ ...options, pskCallback: () => psk }, echo), async (port) => {
    const request = https.request(`https://localhost:${port}/secret`, {
      ...options,
      method: 'POST',
      agent: false,
      pskCallback: () => ({ psk, identity: 'test' }),
      checkServerIdentity: () => undefined,
    });
    const [response] = await once(request.end('body'), 'response');
    return [response.socket.encrypted, await text(response)];
  });
};
