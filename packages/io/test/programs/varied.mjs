// Each returns something that depends on the schedule.
import crypto from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { inFolder, serving } from '../support/programs.mjs';

const firstOf = (...works) => {
  const numbered = works.map((work, index) => work.then(() => index));
  return Promise.race(numbered).finally(() => Promise.all(numbered));
};

export const readDuringWrite = () =>
  inFolder(async (at) => {
    await fs.writeFile(at('f'), 'old');
    return (await Promise.all([fs.writeFile(at('f'), 'new'), fs.readFile(at('f'), 'utf8')]))[1];
  });

export const chunks = () => {
  const server = net.createServer((socket) => {
    socket.write('ab');
    socket.end('c');
  });
  return serving(server, async (port) => {
    const received = [];
    await once(
      net.connect(port, '127.0.0.1').on('data', (chunk) => received.push(chunk)),
      'close',
    );
    return received.join('|');
  });
};

export const connections = () => {
  let order = '';
  const server = net.createServer((socket) => socket.on('data', (chunk) => (order += chunk)));
  return serving(server, async (port) => {
    await Promise.all(['a', 'b'].map((name) => text(net.connect(port, '127.0.0.1').end(name))));
    return order;
  });
};

export const keyDerivation = () =>
  firstOf(...[1, 200].map((rounds) => promisify(crypto.pbkdf2)('a', 'b', rounds, 4, 'sha1')));
export const digests = () =>
  firstOf(...['SHA-1', 'SHA-256'].map((name) => crypto.subtle.digest(name, new Uint8Array(1))));
export const compression = () => firstOf(...['a', 'b'].map((content) => promisify(zlib.gzip)(content)));
