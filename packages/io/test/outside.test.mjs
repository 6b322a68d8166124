import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { project } from '../../../test/support/project.mjs';
import { assertPassed, searchIn, searchText } from './support/command.mjs';

const cwd = fileURLToPath(new URL('programs', import.meta.url));

/** For each test in outside.mjs: its name, and the line and the API that its comment marks. */
const expected = [];
let name;
readFileSync(join(cwd, 'outside.mjs'), 'utf8')
  .split('\n')
  .forEach((text, index) => {
    name = /^export async function (\w+)/.exec(text)?.[1] ?? name;
    const api = /; \/\/ (.+)$/.exec(text)?.[1];
    if (api !== undefined) expected.push({ name, line: index + 1, api });
  });

describe('what stays outside', () => {
  const server = http.createServer((_request, response) => response.end('hello'));
  let stopped;
  let waited;

  before(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const env = { HARNESS_PORT: server.address().port };
    [stopped, waited] = await Promise.all([
      searchIn(cwd, ['outside.mjs'], env),
      searchIn(cwd, ['outside.mjs', '--no-repro', '-i', 3], env),
    ]);
  });
  after(() => server.close().closeAllConnections());

  it('ends the command with exit code 3, or 0 under --no-repro', () =>
    assert.deepEqual([stopped.code, waited.code], [3, 0]));

  for (const { name, line, api } of expected) {
    it(`is named with the user's line: ${name}`, () => {
      const { error, bugs } = stopped.tests[name];
      assert.deepEqual(bugs, []);
      assert.ok(error?.message.startsWith(`outside.mjs:${line} waits on ${api}`), error?.message);
    });

    it(`is waited for under --no-repro: ${name}`, () => assertPassed(waited.tests[name]));
  }

  it('still varies what follows it under --no-repro, and writes no trace', async () => {
    const { tests } = await searchText(
      `import assert from 'node:assert/strict';
      import { exec } from 'node:child_process';
      import { stat } from 'node:fs';
      export const race = () => new Promise((resolve) => {
        exec('echo', () => ['first', 'second'].forEach((name) => stat('.', () => resolve(name))));
      }).then((winner) => assert.equal(winner, 'first'));`,
      ['--no-repro', '-i', 100],
    );
    const [bug] = tests.race.bugs;
    assert.deepEqual([bug.kind, bug.trace, bug.iteration > 1], ['assertion', undefined, true]);
  });

  it('says what to do about a connection or a worker from before the test, and warns of work left running', async () => {
    const { tests } = await searchText(
      `import { exec } from 'node:child_process';
      import { once } from 'node:events';
      import net from 'node:net';
      import { Worker } from 'node:worker_threads';
      const server = net.createServer((socket) => socket.pipe(socket)).listen(0, '127.0.0.1');
      await once(server, 'listening');
      const socket = net.connect(server.address().port, '127.0.0.1');
      await once(socket, 'connect');
      const worker = new Worker('const { parentPort: port } = require("worker_threads"); port.on("message", () => port.postMessage(1))', { eval: true });
      export async function writes() { socket.write('a'); await once(socket, 'data'); }
      export async function posts() { worker.postMessage(1); await once(worker, 'message'); }
      export function forgets() { exec('echo'); }
      export async function signals() { process.once('SIGUSR2', () => {}).kill(process.pid, 'SIGUSR2'); await new Promise(() => {}); }`,
      ['-i', 2],
    );
    assert.match(
      tests.writes.error.message,
      /^test.mjs:10 waits on a connection that was opened before.*Open it inside/,
    );
    assert.match(tests.posts.error.message, /^test.mjs:11 waits on worker.postMessage/);
    assert.match(tests.signals.error.message, /^test.mjs:13 waits on a signal/);
    assert.match(tests.forgets.warnings.join(), /test.mjs:12 uses child_process.exec/);
  });

  it('includes a named pipe, which must not block the search', async function () {
    const folder = project({
      'test.mjs': `import { readFile } from 'node:fs/promises';
      export const reads = async () => { await readFile('pipe'); };`,
    });
    if (spawnSync('mkfifo', ['pipe'], { cwd: folder }).status !== 0) this.skip();
    assert.match(
      (await searchIn(folder, ['test.mjs'])).tests.reads.error.message,
      /^test.mjs:2 waits on fs.open on a pipe/,
    );
  });

  it('includes the work of a native add-on, on which no virtual timeout fires', async function () {
    const folder = project({
      'slow.c': `#include <node_api.h>
        #include <unistd.h>
        static void work(napi_env env, void* data) { usleep(150000); }
        static void done(napi_env env, napi_status status, void* data) {
          napi_value value;
          napi_get_undefined(env, &value);
          napi_resolve_deferred(env, data, value);
        }
        static napi_value start(napi_env env, napi_callback_info info) {
          napi_value promise, name;
          napi_deferred deferred;
          napi_async_work job;
          napi_create_promise(env, &deferred, &promise);
          napi_create_string_utf8(env, "slow:Work", NAPI_AUTO_LENGTH, &name);
          napi_create_async_work(env, 0, name, work, done, deferred, &job);
          napi_queue_async_work(env, job);
          return promise;
        }
        NAPI_MODULE_INIT() { napi_create_function(env, "start", NAPI_AUTO_LENGTH, start, 0, &exports); return exports; }`,
      'test.cjs': `const start = require('./slow.node');
        exports.waits = async () => {
          const timer = setTimeout(() => { throw new Error('timed out'); }, 60_000);
          await start();
          clearTimeout(timer);
        };`,
    });
    const headers = join(process.execPath, '../../include/node');
    spawnSync('cc', ['-shared', '-fPIC', '-I', headers, 'slow.c', '-o', 'slow.node'], { cwd: folder });
    if (!existsSync(join(folder, 'slow.node'))) this.skip();
    const { tests } = await searchIn(folder, ['test.cjs']);
    assert.match(tests.waits.error.message, /^test.cjs:4 waits on a native add-on \(slow:Work\)/);
    assertPassed((await searchIn(folder, ['test.cjs', '--no-repro', '-i', 2])).tests.waits);
  });
});
