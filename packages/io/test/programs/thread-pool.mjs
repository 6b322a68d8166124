// Each returns the same on plain Node and in every schedule.
import crypto from 'node:crypto';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { calledBack, outcome } from '../support/programs.mjs';

export const keyDerivation = () =>
  Promise.all([
    calledBack((done) => crypto.pbkdf2('a', 'b', 1, 4, 'sha256', done)),
    calledBack((done) => crypto.scrypt('a', 'b', 4, { N: 16 }, done)),
    outcome(() => calledBack((done) => crypto.pbkdf2('a', 'b', 1, 4, 'no such digest', done))),
  ]);

export async function signature() {
  const { publicKey, privateKey } = await promisify(crypto.generateKeyPair)('ed25519');
  const signed = await promisify(crypto.sign)(null, Buffer.from('a'), privateKey);
  return promisify(crypto.verify)(null, Buffer.from('a'), publicKey, signed);
}

export async function subtle() {
  const key = await crypto.subtle.importKey('raw', new Uint8Array(16), 'AES-GCM', false, ['decrypt']);
  return [
    Buffer.from(await crypto.subtle.digest('SHA-256', new Uint8Array(1))).toString('hex'),
    await outcome(() => crypto.subtle.digest('no such digest', new Uint8Array(1))),
    (await outcome(() => crypto.subtle.decrypt({ name: 'AES-GCM', iv: new Uint8Array(12) }, key, new Uint8Array(32))))
      .name,
  ];
}

export async function compression() {
  const long = 'abc'.repeat(30_000);
  const stream = Readable.from([long, long]).pipe(zlib.createGzip()).pipe(zlib.createGunzip());
  const destroyed = zlib.createGzip();
  destroyed.write('a');
  destroyed.destroy();
  return [
    (await text(stream)) === long + long,
    String(await promisify(zlib.brotliDecompress)(await promisify(zlib.brotliCompress)('short'))),
    await calledBack((done) => zlib.gunzip('not zipped', done)),
    await calledBack((done) => zlib.inflate(zlib.deflateSync(long), { maxOutputLength: 10 }, done)),
  ];
}

export const webAssembly = async () => [
  (await WebAssembly.compile(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0))) instanceof WebAssembly.Module,
  (await outcome(() => WebAssembly.instantiate(Uint8Array.of(1)))).name,
];
