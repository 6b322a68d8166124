import assert from 'node:assert/strict';
import { heddle, project } from '../../../test/support/project.mjs';
import { COUNTER, statuses } from './support/programs.mjs';
import { isAlive, start } from './support/running.mjs';

/** `first` is true in the one worker that loads it first. `announce` tells that a search is under way. */
const WORKERS = `const fs = require('node:fs');
const { scenario } = require('heddle');
const first = fs.mkdirSync('first', { recursive: true }) !== undefined;
let count = 0;
const announce = () => ++count === 50 && fs.writeSync(2, 'searching ' + process.pid + '\\n');
const db = { async get() {} };
const race = () => Promise.all([db.get(), db.get()]);
exports.dies = scenario({ beforeIteration: () => first && process.kill(process.pid, 'SIGKILL') }, race);
exports.endless = scenario({ timeout: 600, beforeIteration: announce }, race);
exports.next = race;
`;

describe('--parallel', () => {
  it('divides the iterations, and gives a trace that replays in one process', async () => {
    const cwd = project({ 'counter.mjs': `console.log('loading');${COUNTER}` });
    const { code, json, stderr } = await heddle(['test', 'counter.mjs', '--parallel', '2', '-i', '501', '--json'], {
      cwd,
    });
    assert.deepEqual([code, statuses(json), stderr], [1, { buggy: 'failed', fixed: 'passed' }, 'loading\n']);
    assert.equal(json.tests[1].iterations, 501);
    assert.equal((await heddle(['replay', json.tests[0].bugs[0].trace], { cwd })).code, 1);
  });

  it('stops the other workers at the first bug', async () => {
    const cwd = project({
      // The process that confirms the bug is the third to load this.
      'one.cjs': `const second = ['a', 'b', 'c'].find((name) => require('fs').mkdirSync(name, { recursive: true })) === 'b';
        exports.fails = () => { if (!second && Math.random() < 0.01) throw new Error('no'); };`,
    });
    const { json } = await heddle(['test', 'one.cjs', '--parallel', '2', '-t', '3600', '--json'], { cwd });
    assert.deepEqual([json.tests[0].status, json.tests[0].warnings], ['failed', []]);
  });

  it("reports a worker that dies, keeps the other's results, and goes on", async () => {
    const cwd = project({ 'workers.cjs': WORKERS });
    const { code, json } = await heddle('test workers.cjs -m dies next --parallel 2 -i 100 --json'.split(' '), { cwd });
    assert.match(json.tests[0].error.message, /Worker \d of 2 .* was killed by SIGKILL/);
    assert.deepEqual([code, ...json.tests.map(({ iterations }) => iterations)], [3, 50, 100]);
  });
});

describe('Ctrl-C', () => {
  it('is no error when the code under test answers it by exiting', async () => {
    const cwd = project({ 'server.cjs': `${WORKERS} process.on('SIGINT', () => process.exit(0));` });
    const running = start(['test', 'server.cjs', '-m', 'endless'], cwd);
    await running.sees(/searching/);
    process.kill(running.pid, 'SIGINT');
    const { code, stdout } = await running.ended;
    assert.match(stdout, /Interrupted/);
    assert.equal(code, 130);
  });

  for (const workers of [1, 2]) {
    it(`with ${workers} process(es) prints what was explored, is no pass, and leaves no process`, async () => {
      const args = ['test', 'workers.cjs', '-m', 'endless', 'next', '--parallel', String(workers), '--json'];
      const running = start(args, project({ 'workers.cjs': WORKERS }));
      const [announced] = await running.sees(new RegExp(`(searching \\d+\\n){${workers}}`));
      process.kill(-running.pid, 'SIGINT');
      const { code, stdout } = await running.ended;
      const report = JSON.parse(stdout);
      assert.deepEqual(
        [code, report.interrupted, statuses(report)],
        [130, true, { endless: 'skipped', next: 'skipped' }],
      );
      assert.ok(report.tests[0].iterations >= 50 * workers);
      assert.deepEqual(announced.match(/\d+/g).map(Number).filter(isAlive), []);
    });
  }
});
