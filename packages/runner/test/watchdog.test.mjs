import assert from 'node:assert/strict';
import { bin, heddle, node, project } from '../../../test/support/project.mjs';
import { assertRefused, statuses } from './support/programs.mjs';

const cwd = project({
  'spins.mjs': `const db = { async get() {} };
    export async function loop() {
      let ready = false;
      await Promise.all([db.get().then(() => (ready = true)), db.get().then(() => {
        while (!ready);
      })]);
    }
    export const ticks = () => new Promise(function again() { process.nextTick(again); });
    export function unreached() {}`,
  'loading.mjs': '\nfor (;;);',
  'slow.mjs': `const burn = (ms) => { for (const end = process.uptime() + ms / 1000; process.uptime() < end; ); };
    export function once() { burn(1200); }
    export function steps() { burn(30); }`,
});
const run = (...args) => heddle([...args, '--watchdog', '0.2', '--json'], { cwd });

describe('the watchdog', () => {
  it('reports a synchronous loop as a livelock at its line, and the trace leads there again', async () => {
    const { code, json, stderr } = await run('test', 'spins.mjs', '--skip', 'ticks');
    assert.deepEqual(
      [code, stderr, statuses(json)],
      [1, '', { loop: 'failed', ticks: 'skipped', unreached: 'skipped' }],
    );
    const [{ kind, place, certain, trace }] = json.tests[0].bugs;
    assert.deepEqual([kind, place.line, certain], ['livelock', 5, false]);
    assert.equal((await run('replay', trace)).json.tests[0].bugs[0].place.line, 5);
  });

  it('ends a worker whose ticks never end, and the run goes on', async () => {
    const { json } = await run('test', 'spins.mjs', '--skip', 'loop', '--parallel', '2', '-i', '1');
    assert.deepEqual(statuses(json), { loop: 'skipped', ticks: 'failed', unreached: 'passed' });
    assert.equal(json.tests[1].bugs[0].kind, 'livelock');
  });

  it('names a module that spins as it loads', async () => {
    assertRefused(await run('test', 'loading.mjs'), /Cannot load loading\.mjs.*\n.*loading\.mjs:2/);
  });

  it('leaves a long search of slow steps alone', async () => {
    assert.equal((await run('test', 'slow.mjs', '-m', 'steps', '-i', '48')).code, 0);
  });

  it('is off under a debugger', async () => {
    const args = ['--inspect=127.0.0.1:0', bin, 'test', 'slow.mjs', '-m', 'once', '--watchdog', '0.1'];
    assert.equal((await node(args, { cwd })).code, 0);
  });
});
