// Each waits on something that Heddle does not control, at the line that is marked with its name.
import assert from 'node:assert/strict';
import { exec, execFile, spawn } from 'node:child_process';
import dgram from 'node:dgram';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { inFolder, serving } from '../support/programs.mjs';

/** The port of an HTTP server in the process that runs this file's tests. */
const port = Number(process.env.HARNESS_PORT);

/** A virtual clock would let this fire long before real work is done. */
async function withTimeout(work) {
  let timer;
  const timeout = new Promise((_, reject) => (timer = setTimeout(reject, 60_000, new Error('timed out'))));
  await Promise.race([work, timeout]).finally(() => clearTimeout(timer));
}

export async function execs() {
  const { stdout } = await promisify(exec)('echo hello'); // child_process.exec
  assert.equal(stdout.trim(), 'hello');
}

export async function spawnsWithTimeout() {
  const child = spawn('echo', ['hello']); // child_process.spawn
  await withTimeout(Promise.all([text(child.stdout), once(child, 'close')]));
}

export async function spins() {
  let ended = false;
  exec('echo', () => (ended = true)); // child_process.exec
  while (!ended) await nextTurn();
}

export async function servesChild() {
  const server = http.createServer((_request, response) => fs.stat('.', () => response.end('hello')));
  await serving(server, async (own) => {
    const script = `require('node:http').get('http://127.0.0.1:${own}', { agent: false }, (response) => response.pipe(process.stdout))`;
    const { stdout } = await promisify(execFile)(process.execPath, ['-e', script]); // child_process.execFile
    assert.deepEqual([stdout, await (await fetch(`http://localhost:${own}`)).text()], ['hello', 'hello']);
  });
}

export async function startsWorker() {
  const worker = new Worker('require("node:worker_threads").parentPort.postMessage(1)', { eval: true }); // worker_threads.Worker
  await withTimeout(Promise.all([once(worker, 'message'), once(worker, 'exit')]));
}

export async function fetches() {
  const response = await fetch(`http://localhost:${port}`); // net.connect to localhost
  assert.equal(await response.text(), 'hello');
}

export async function connects() {
  const socket = net.connect(port, '127.0.0.1'); // net.connect to 127.0.0.1
  socket.write('GET / HTTP/1.0\r\n\r\n');
  await withTimeout(text(socket));
}

export async function speaksHttp2() {
  const server = http2.createServer((_request, response) => response.end('hello'));
  await serving(server, async (own) => {
    const session = http2.connect(`http://127.0.0.1:${own}`); // http2
    assert.equal(await text(session.request({ ':path': '/' })), 'hello');
    session.close();
  });
}

export async function sendsDatagram() {
  const socket = dgram.createSocket('udp4'); // dgram
  await once(socket.bind(0, '127.0.0.1').unref(), 'listening');
  socket.send('hello', socket.address().port, '127.0.0.1');
  await withTimeout(once(socket, 'message'));
  socket.close();
}

export async function watchesFile() {
  await inFolder(async (at) => {
    const watcher = fs.watch(at()).unref(); // fs.watch
    fs.writeFileSync(at('new'), '');
    await withTimeout(once(watcher, 'change'));
    watcher.close();
  });
}
