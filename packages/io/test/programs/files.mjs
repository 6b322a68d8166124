// Each returns the same on plain Node and in every schedule.
import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import fsp from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { calledBack, eventsOf, inFolder, outcome } from '../support/programs.mjs';

async function inTurn(calls, run) {
  const results = [];
  for (const [name, ...args] of calls) results.push([name, await outcome(() => run(name, args))]);
  return results;
}

/** The same calls in the callback form and in the promise form. */
async function inBothForms(calls) {
  return [
    await inFolder((at) => inTurn(calls(at), (name, args) => calledBack((done) => fs[name](...args, done)))),
    await inFolder((at) => inTurn(calls(at), (name, args) => fsp[name](...args))),
  ];
}

export const successes = () =>
  inBothForms((at) => [
    ['mkdir', at('a', 'b'), { recursive: true }],
    ['mkdir', at('a', 'b'), { recursive: true }],
    ['mkdir', at('c')],
    ['writeFile', at('a', 'f'), 'één'],
    ['appendFile', at('a', 'f'), Buffer.from(' two')],
    ['readFile', at('a', 'f'), 'utf8'],
    ['copyFile', at('a', 'f'), at('g')],
    ['truncate', at('g'), 3],
    ['readFile', Buffer.from(at('g'))],
    ['access', at('g')],
    ['chmod', at('g'), 0o600],
    ['utimes', at('g'), 1, 2],
    ['rename', at('g'), at('h')],
    ['link', at('h'), at('i')],
    ['symlink', 'h', at('j')],
    ['readlink', at('j')],
    ['cp', at('a'), at('k'), { recursive: true }],
    ['readdir', at('k')],
    ['unlink', at('i')],
    ['rmdir', at('c')],
    ['rm', at('k'), { recursive: true }],
    ['readdir', at()],
  ]);

export const failures = () =>
  inBothForms((at) => [
    ...['readFile', 'stat', 'lstat', 'statfs', 'readdir', 'opendir', 'unlink', 'rmdir', 'rm', 'access', 'readlink'].map(
      (name) => [name, at('missing')],
    ),
    ['realpath', at('missing')],
    ['open', at('missing'), 'r'],
    ['writeFile', at('missing', 'f'), ''],
    ['rename', at('missing'), at('b')],
    ['copyFile', at('missing'), at('b')],
    ['link', at('missing'), at('b')],
    ['symlink', 'b', at('missing', 'b')],
    ['chmod', at('missing'), 0o600],
    ['utimes', at('missing'), 1, 1],
    ['mkdir', at()],
    ['writeFile', at('f'), ''],
    ['writeFile', at('f'), '', { flag: 'wx' }],
    ['mkdir', at('f', 'g'), { recursive: true }],
    ['readFile', at()],
    ['rmdir', at()],
    ['readFile', at('f'), { signal: AbortSignal.abort() }],
    ['access', at('f'), 99],
    ['copyFile', at('f'), at('g'), 'all'],
    ['readFile', {}],
    ['stat', 'a\0b'],
  ]);

export const failedTemporaryFolder = () =>
  inFolder(async (at) => {
    const { code, syscall, keys } = await outcome(() => fsp.mkdtemp(at('missing', 'x-')));
    return { code, syscall, keys };
  });

export const descriptors = () =>
  inFolder(async (at) => {
    const [, fd] = await calledBack((done) => fs.open(at('f'), 'w+', done));
    const [, readOnly] = await calledBack((done) => fs.open(at('f'), 'r', done));
    const calls = [
      ['write', fd, 'hello'],
      ['write', fd, Buffer.from('J'), 0, 1, 0],
      ['writev', fd, [Buffer.from(' a'), Buffer.from(' b')]],
      ['read', fd, Buffer.alloc(4), 0, 4, 0],
      ['readv', fd, [Buffer.alloc(2), Buffer.alloc(2)], 5],
      ['ftruncate', fd, 2],
      ['fsync', fd],
      ['fdatasync', fd],
      ['readFile', readOnly, 'utf8'],
      ['write', readOnly, 'x'],
      ['write', readOnly, Buffer.from('x')],
      ['writev', readOnly, [Buffer.from('x')]],
      ['close', fd],
      ['close', readOnly],
      ['close', 1_000_000],
      ['fstat', 1_000_000],
      ['fstat', -1],
      ['close', 'one'],
    ];
    return inTurn(calls, (name, args) => calledBack((done) => fs[name](...args, done)));
  });

export const statuses = () =>
  inFolder(async (at) => {
    await fsp.writeFile(at('short'), 'a');
    await fsp.writeFile(at('long'), 'abc');
    await fsp.utimes(at('long'), 1000, 2000.5);
    const [short, long, big] = await Promise.all([
      fsp.stat(at('short')),
      fsp.stat(at('long')),
      fsp.lstat(at('long'), { bigint: true }),
    ]);
    const entries = await fsp.readdir(at(), { withFileTypes: true });
    return [
      short.size,
      long.size,
      long.atimeMs,
      long.mtimeMs,
      String(big.mtimeNs),
      entries.map((each) => each.isFile()),
    ];
  });

export const fileHandles = () =>
  inFolder(async (at) => {
    const handle = await fsp.open(at('f'), 'w+');
    await handle.write('one\ntwo\n');
    const results = [(await handle.stat()).size, await handle.read(Buffer.alloc(3), 0, 3, 4)];
    await Promise.all([handle.sync(), handle.close(), handle.close()]);
    results.push(handle.fd, await outcome(() => handle.stat()));
    for await (const line of (await fsp.open(at('f'))).readLines()) results.push(line);
    const streamed = await fsp.open(at('f'));
    results.push(await text(streamed.readableWebStream().pipeThrough(new TextDecoderStream())));
    await streamed.close();
    return results;
  });

export const directories = () =>
  inFolder(async (at) => {
    await Promise.all(['a', 'b', 'c'].map((name) => fsp.writeFile(at(name), '')));
    const openedAtOnce = fs.opendirSync(at());
    const first = await openedAtOnce.read();
    await openedAtOnce.close();
    const names = [];
    const directory = await fsp.opendir(at(), { bufferSize: 2 });
    for await (const { name } of directory) names.push(name);
    return [names.sort(), first.isFile(), await outcome(() => directory.close())];
  });

export const streams = () =>
  inFolder(async (at) => {
    const writer = fs.createWriteStream(at('f'));
    writer.write('one ');
    const written = await eventsOf(writer.end('two'), { reads: false });
    await pipeline(fs.createReadStream(at('f'), { highWaterMark: 2 }), fs.createWriteStream(at('g')));
    return [written, await eventsOf(fs.createReadStream(at('g'))), await eventsOf(fs.createReadStream(at('missing')))];
  });

export const abortInMidRead = () =>
  inFolder(async (at) => {
    await fsp.writeFile(at('f'), 'text');
    const controller = new AbortController();
    const { signal } = controller;
    const reads = [
      outcome(() => fsp.readFile(at('f'), { signal })),
      calledBack((done) => fs.readFile(at('f'), { signal }, done)),
    ];
    controller.abort();
    return Promise.all(reads);
  });

export const immediateBeatsTimerAfterCallback = () =>
  inFolder((at) => {
    const race = () =>
      new Promise((resolve) => {
        setTimeout(resolve, 0, 'timer');
        setImmediate(resolve, 'immediate');
      });
    return Promise.all([fsp.stat(at()).then(race), calledBack((done) => fs.readFile(at('missing'), done)).then(race)]);
  });

export const asyncContext = () =>
  inFolder(async (at) => {
    const storage = new AsyncLocalStorage();
    await fsp.writeFile(at('f'), '');
    const inContext = (name) =>
      new Promise((resolve) => storage.run(name, () => fs[name](at('f'), () => resolve(storage.getStore()))));
    return Promise.all(['stat', 'readFile'].map(inContext)).finally(() => storage.disable());
  });
