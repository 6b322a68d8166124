// What one iteration may and may not leave for the next, and what happens only in the first.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { heddle, project } from '../../../test/support/project.mjs';
import { assertPassed, searchIn, searchText } from './support/command.mjs';

const IMPORTS = `import assert from 'node:assert/strict';
  import { randomUUID } from 'node:crypto';
  import { once } from 'node:events';
  import fs from 'node:fs';
  import fsp from 'node:fs/promises';
  import http from 'node:http';
  import { tmpdir } from 'node:os';
  import { join } from 'node:path';
  import { text } from 'node:stream/consumers';
  import { setTimeout as sleep } from 'node:timers/promises';
  const failInOneOrder = async () => {
    const winner = await Promise.race(['first', 'second'].map((name) => fsp.stat('.').then(() => name)));
    assert.equal(winner, 'first');
  };`;

describe('files', () => {
  it('have times that follow the virtual clock', async () => {
    const { tests } = await searchText(
      `${IMPORTS}
      export async function times() {
        const age = async (path, time = 'mtimeMs') => (Date.now() - (await fsp.stat(path))[time]) / 3_600_000;
        const hours = async (...args) => Math.abs(Math.round(await age(...args)));
        const folder = await fsp.mkdtemp('times-');
        const file = join(folder, 'file');
        await sleep(3_600_000);
        fs.writeFileSync(file, 'a');
        await sleep(3_600_000);
        assert.deepEqual([await hours(file), await hours(folder), await hours(folder, 'birthtimeMs')], [1, 1, 2]);
        await fsp.appendFile(file, 'b');
        const before = fs.statSync(file, { bigint: true }).mtimeNs;
        fs.appendFileSync(file, 'c');
        assert.ok(fs.statSync(file, { bigint: true }).mtimeNs > before);
        await fsp.rename(file, file + '2');
        assert.deepEqual([await hours(file + '2'), await hours(file + '2', 'birthtimeMs'), await hours(folder)], [0, 1, 0]);
      }`,
      ['-i', 10],
    );
    assertPassed(tests.times);
  });

  it('with temporary names that a test leaves behind stay on disk, and break no search or replay', async () => {
    const temporary = project();
    const env = { TMPDIR: temporary, TMP: temporary, TEMP: temporary };
    const cwd = project({
      'test.mjs': `${IMPORTS}
      const leaving = (name) => async () => {
        await fsp.mkdir(join(tmpdir(), name()));
        await failInOneOrder();
      };
      export const random = leaving(() => 'random-' + randomUUID());
      export const dated = leaving(() => 'dated-' + Date.now());
      export async function system() {
        const folder = await fsp.mkdtemp(join(tmpdir(), 'system-'));
        await failInOneOrder().catch(() => fsp.readFile(join(folder, 'missing')));
      }`,
    });
    const { tests } = await searchIn(cwd, ['test.mjs'], env);
    assert.match(tests.system.bugs[0].message, /system-XXXXXX/);
    for (const [name, { bugs, iterations }] of Object.entries(tests)) {
      assert.equal(bugs[0].kind, name === 'system' ? 'exception' : 'assertion');
      const { json } = await heddle(['replay', bugs[0].trace, '--json'], { cwd, env });
      assert.equal(json.tests[0].bugs[0]?.message, bugs[0].message);
      assert.ok(readdirSync(temporary).filter((entry) => entry.startsWith(name)).length > iterations);
    }
  });

  it('that a module began to read as it loaded are waited for', async () => {
    const { tests } = await searchText(
      `${IMPORTS}
      const ready = (async () => { for (let count = 0; count < 100; count++) await fsp.stat('.'); })();
      export const waits = () => Promise.race([ready, sleep(5000).then(() => assert.fail('timed out'))]);`,
    );
    assertPassed(tests.waits);
  });

  it('are closed when an iteration is cut, but not when a module keeps them', async function () {
    if (process.platform === 'win32') this.skip();
    const { tests } = await searchText(
      `${IMPORTS}
      let most;
      export async function cut() {
        const count = fs.readdirSync('/dev/fd').length;
        assert.ok(count <= (most ??= count + 2), 'descriptors leak');
        fs.openSync('test.mjs');
        fs.createReadStream('test.mjs');
        fs.readFile('test.mjs', () => {});
        await Promise.all([fsp.open('test.mjs'), fsp.opendir('.'), fsp.readFile('test.mjs')]);
        for (;;) await sleep(1);
      }
      let log;
      export async function keeps() {
        await (log ??= await fsp.open('log', 'a')).write('line');
      }`,
      ['-i', 30, '--max-steps', 14],
    );
    Object.values(tests).forEach(assertPassed);
  });
});

describe('sockets', () => {
  const SERVER = `${IMPORTS}
    const start = async (port) => {
      const server = http.createServer((request, response) => response.end(String(server.connections_)));
      server.connections_ = 0;
      await once(server.on('connection', () => server.connections_++).listen(port), 'listening');
      return server;
    };
    const urlOf = (server) => 'http://localhost:' + server.address().port;
    const get = async (url, options) => text((await once(http.get(url, options), 'response'))[0]);`;

  it('never stay in a pool, however an iteration ends, and a server that is left open frees its port', async () => {
    const source = `${SERVER}
      const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
      export async function pools() {
        const url = urlOf(await start(8080));
        assert.deepEqual([agent.sockets, agent.freeSockets, agent.requests].flatMap(Object.keys), []);
        assert.equal(await (await fetch(url)).text(), '1');
        assert.deepEqual(await Promise.all([get(url, { agent }), get(url, { agent })]), ['2', '2']);
      }`;
    const runs = await Promise.all([1000, 3, 15].map((steps) => searchText(source, ['-i', 10, '--max-steps', steps])));
    for (const { tests } of runs) assertPassed(tests.pools);
  });

  it('reach a server that was started, and used, before the test', async () => {
    const { tests } = await searchText(
      `${SERVER}
      const url = urlOf(await start(0));
      await Promise.all([fetch(url).then((response) => response.text()), get(url, {})]);
      export async function race() {
        const winner = await Promise.race([fetch(url).then(() => 'fetch'), sleep(5).then(() => get(url, {}))]);
        assert.equal(winner, 'fetch', 'overtaken');
      }
      let lazy;
      export async function lazily() {
        await get((lazy ??= urlOf(await start(0))), {});
      }`,
    );
    assert.ok(tests.race.bugs[0]?.repeats, tests.race.error?.message);
    assert.match(tests.race.bugs[0].message, /^overtaken/);
    assert.match(tests.lazily.error.message, /Start it in every iteration, or before the test/);
  });

  it("time out on the virtual clock, with fetch's and the server's defaults", async () => {
    const { tests } = await searchText(
      `${SERVER}
      export async function unanswered() {
        const server = http.createServer().listen(0);
        const error = await fetch(urlOf(server)).catch((reason) => reason);
        assert.equal(error.cause.code, 'UND_ERR_HEADERS_TIMEOUT');
      }
      export async function idle() {
        const server = await start(0);
        const [[socket]] = await Promise.all([once(server, 'connection'), get(urlOf(server), {})]);
        const since = Date.now();
        await once(socket, 'close');
        assert.ok(Date.now() - since > 3000 && Date.now() - since < 7000);
      }
      export async function stuck() {
        await get(urlOf(http.createServer().listen(0)), { agent: false });
      }`,
      ['-i', 5],
    );
    [tests.unanswered, tests.idle].forEach(assertPassed);
    assert.equal(tests.stuck.bugs[0].kind, 'deadlock');
  });
});

describe('a chain of I/O beside a poller', () => {
  it('can lose against a short wait, but reaches no ordinary timeout', async () => {
    const { tests } = await searchText(
      `${IMPORTS}
      async function waitAtMost(ms) {
        let done = false;
        (async () => { for (let count = 0; count < 20; count++) await fsp.stat('.'); done = true; })();
        for (const since = Date.now(); !done; await sleep(10)) assert.ok(Date.now() - since < ms, 'timed out');
      }
      export const short = () => waitAtMost(100);
      export const ordinary = () => waitAtMost(500);`,
      ['-i', 200, '--no-shrink'],
    );
    assert.equal(tests.short.status, 'failed');
    assertPassed(tests.ordinary);
  });
});

describe('import()', () => {
  it('completes in either order, and loads its module outside the test', async () => {
    const { tests } = await searchText(
      `${IMPORTS}
      export async function race() {
        const both = [import('./a.mjs'), import('./b.mjs')];
        assert.equal((await Promise.race(both)).name, 'a', 'b came first');
      }`,
      [],
      {
        'a.mjs': `import { stat } from 'node:fs/promises';
          await stat('.');
          await new Promise((resolve) => setTimeout(resolve, 5));
          export const name = 'a';`,
        'b.mjs': `export const name = 'b'; export const id = Math.random();`,
      },
    );
    const [bug] = tests.race.bugs;
    assert.ok(bug?.repeats && bug.iteration > 1, tests.race.error?.message);
    assert.deepEqual(tests.race.warnings, []);
  });
});
