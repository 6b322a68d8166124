// mocha --require heddle/mocha, on suites that know nothing of Heddle.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installedProject, replayCommands, shell } from './support/packed.mjs';

const HEAD = `
  const assert = require('node:assert/strict');
  const { setTimeout: sleep } = require('node:timers/promises');
  const read = async (value) => value;
  const both = () => Promise.all([read(1), read(2)]);
  const race = async () => {
    const seen = [];
    await Promise.all([1, 2].map((value) => read(value).then(() => seen.push(value))));
    assert.deepEqual(seen, [1, 2]);
  };
`;

const suite = (body) => HEAD + body;

/** Runs mocha, and gives each test's state or error message by its title. */
async function explored(folder, flags = '', env = {}) {
  const command = `mocha --require heddle/mocha --reporter json --reporter-option output=result.json ${flags}`;
  const run = await shell(command, folder, { HEDDLE_SEED: '1', HEDDLE_ITERATIONS: '40', ...env });
  const { passes, pending, failures } = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
  const results = Object.fromEntries([
    ...passes.map(({ title }) => [title, 'passed']),
    ...pending.map(({ title }) => [title, 'pending']),
    ...failures.map(({ title, err }) => [title, err.message]),
  ]);
  return { code: run.code, stdout: run.stdout, summary: run.stderr, results };
}

describe('heddle/mocha', () => {
  describe('on a suite with one hidden race', () => {
    let folder, run;

    before(async () => {
      folder = installedProject({}, 'whole-suite');
      run = await shell('npm test', folder, { HEDDLE_SEED: '1', HEDDLE_ITERATIONS: '100' });
    });

    it('fails that one test, which plain mocha passes', async () => {
      assert.equal(run.code, 1, run.output);
      assert.match(run.stdout, /4 passing.*\n {2}1 failing\n\n {2}1\) Stock\n\s+takes a second delivery:/);
      assert.match(run.stderr, /explored 5 tests .*: 1 with a bug, 1 with no bug found, 3 with one schedule only/);
      assert.equal((await shell('mocha', folder)).code, 0);
    });

    it('replays it with the printed command, and points heddle replay to that command', async () => {
      const [command] = replayCommands(run.stdout);
      const replay = await shell(command, folder);
      assert.match(replay.stdout, /4 passing.*\n {2}1 failing[^]*!== 5/);
      assert.match(replay.stderr, /Heddle replayed test\/stock.test.js › Stock takes a second delivery/);
      const refused = await shell(`heddle replay ${/=(\S+)/.exec(command)[1]}`, folder);
      assert.equal(refused.code, 2);
      assert.ok(refused.stderr.includes(command), refused.stderr);
    });

    it('fails when HEDDLE_REPLAY matches no test', async () => {
      const [command] = replayCommands(run.stdout);
      const replay = await shell(`${command} --grep callback`, folder);
      assert.equal(replay.code, 1);
      assert.match(replay.stderr, /HEDDLE_REPLAY replayed nothing/);
    });

    it('gives the same result and one summary under --parallel', async () => {
      writeFileSync(join(folder, 'test/other.test.js'), suite(`it('reads both', both);`));
      const { results, summary } = await explored(folder, '--parallel --jobs 2', { HEDDLE_ITERATIONS: '100' });
      const failed = Object.keys(results).filter((title) => results[title] !== 'passed');
      assert.deepEqual(failed, ['takes a second delivery']);
      assert.match(summary, /^ {2}Heddle explored 6 tests .*\n\n$/);
    });
  });

  describe("keeps mocha's rules", () => {
    const files = {
      'test/a-hooks.js': suite(`
        const calls = {};
        const note = (what) => function () { (calls[this.currentTest.title] ??= []).push(what + (this.currentTest.state ?? '')); };
        describe('outer', () => {
          beforeEach(note('a'));
          beforeEach(function (done) { this.shared = {}; setTimeout(done, 10); });
          afterEach(note('z '));
          describe('inner', () => {
            beforeEach(note('b'));
            afterEach(async () => sleep(1));
            afterEach(note('y '));
            it('has a context', async function () {
              assert.deepEqual([this.shared, this.test.title], [{}, 'has a context']);
              this.shared.used = true;
              console.log('printed once');
              await both();
            });
            it('has one schedule', () => {});
            it('races', race);
          });
          after(() => require('node:fs').writeFileSync('calls.json', JSON.stringify(calls)));
        });`),
      'test/b-rules.js': suite(`
        describe('rules', () => {
          it('skips', function () { this.skip(); });
          it('skips late', function (done) { setTimeout(() => this.skip(), 1); });
          describe('skipping hook', () => {
            beforeEach(function () { this.skip(); });
            it('is skipped by its hook', () => assert.fail());
          });
          it('takes many delays', async function () {
            this.timeout(50);
            for (let round = 0; round < 20; round++) await Promise.all([both(), sleep(1)]);
          });
          describe('hurried', function () {
            this.timeout(20);
            it('outlasts its timeout', () => sleep(60));
            it('raises its timeout', function () { this.timeout(5000); return sleep(60); });
          });
          it('calls done twice if slow', (done) => {
            const timer = setTimeout(done, 20);
            read().then(() => { clearTimeout(timer); done(); });
          });
          it('hangs if slow', (done) => {
            let ready = false;
            read().then(() => (ready = true));
            setTimeout(() => ready && done(), 5);
          });
          it('races despite retries', function () { this.retries(3); return race(); });
          describe('retrying', function () {
            this.retries(3);
            it('passes when retried', function () { assert.equal(this.test.currentRetry(), 2); });
          });
          it('just fails', () => assert.equal(1, 2));
          it('has a check of its own', () => require('heddle').check(both, { iterations: 5 }));
        });`),
    };
    let run, calls;

    before(async () => {
      const folder = installedProject(files);
      run = await explored(folder);
      calls = JSON.parse(readFileSync(join(folder, 'calls.json'), 'utf8'));
    });

    it('runs the hooks around each iteration, in order', () => {
      assert.equal(run.results['has a context'], 'passed');
      assert.match(calls['has a context'].join(), /^(a,b,y passed,z passed,?){40,41}$/);
    });

    it('runs a test with one schedule once', () => {
      assert.deepEqual(calls['has one schedule'], ['a', 'b', 'y passed', 'z passed']);
    });

    it('runs the afterEach hooks of an iteration that fails', () => {
      assert.match(run.results.races, /assertion failed in iteration/);
      assert.match(calls.races.join(), /^(a,b,y (passed|failed),z \2,?)+$/);
      assert.ok(calls.races.includes('z failed'));
    });

    it('shows what a test prints once', () => assert.equal(run.stdout, 'printed once\n'));

    it('skips', () => {
      for (const title of ['skips', 'skips late', 'is skipped by its hook'])
        assert.equal(run.results[title], 'pending');
    });

    it('applies the timeout to the natural order, in virtual time', () => {
      assert.equal(run.results['takes many delays'], 'passed');
      assert.equal(run.results['raises its timeout'], 'passed');
      assert.match(run.results['outlasts its timeout'], /^Timeout of 20ms exceeded/);
    });

    it('finds a second call of done, and a missing one', () => {
      assert.match(run.results['calls done twice if slow'], /done\(\) called multiple times/);
      assert.match(run.results['hangs if slow'], /deadlock/);
    });

    it('retries a plain failure, and never a bug', () => {
      assert.equal(run.results['passes when retried'], 'passed');
      assert.match(run.results['races despite retries'], /assertion failed in iteration/);
    });

    it("leaves an ordinary failure in mocha's words, and a check to itself", () => {
      assert.match(run.results['just fails'], /^Expected values to be strictly equal/);
      assert.equal(run.results['has a check of its own'], 'passed');
      assert.doesNotMatch(run.summary, /just fails|a check of its own/);
    });
  });

  describe('on tests that cannot be explored', () => {
    const files = {
      'test/setup.js': `before(() => (global.greeting = 'hello'));`,
      'test/awkward.js': suite(`
        describe('awkward', () => {
          it('starts a process', (done) => void require('node:child_process').execFile('true', done));
          describe('with fake timers', () => {
            let clock;
            beforeEach(() => (clock = require('sinon').useFakeTimers()));
            afterEach(() => clock.restore());
            it('ticks', async () => {
              const late = new Promise((resolve) => setTimeout(resolve, 1000));
              clock.tick(1000);
              await late;
            });
          });
          const rows = [];
          it('adds the first row', async () => {
            await both();
            assert.equal(rows.push(greeting), 1);
          });
          it('builds on the first row', () => assert.deepEqual(rows, [greeting]));
          let runs = 0;
          it('fails every second time', async () => {
            await both();
            assert.equal(runs++ % 2, 0);
          });
          let locked = false;
          it('has a race that spoils what it shares', async () => {
            assert.ok(!locked);
            locked = true;
            await race();
            locked = false;
          });
        });`),
    };
    let run;

    before(async () => (run = await explored(installedProject(files))));

    for (const [title, reason] of Object.entries({
      'starts a process': /waits on child_process\.execFile/,
      ticks: /uses fake timers/,
      'adds the first row': /keep state from one run to the next/,
      'builds on the first row': /passes in a plain run of its file/,
      'fails every second time': /keep state from one run to the next/,
    })) {
      it(`passes a test that ${title}, and lists it with the reason`, () => {
        assert.equal(run.results[title], 'passed');
        assert.match(new RegExp(`${title}\\n(?: +- .*\\n)*(.*)`).exec(run.summary)?.[1] ?? run.summary, reason);
      });
    }

    it('still reports a race that leaves shared state broken', () => {
      assert.match(run.results['has a race that spoils what it shares'], /assertion failed in iteration/);
    });
  });

  it('takes options from the config file, and refuses a wrong one from the environment', async () => {
    const folder = installedProject({
      'heddle.config.json': '{ "test": { "iterations": 7, "bail": true } }',
      'test/a.js': suite(`it('reads both', both);`),
    });
    assert.match((await explored(folder, '', { HEDDLE_ITERATIONS: undefined })).summary, /1 test in 7 iterations/);
    const wrong = await shell('HEDDLE_ITERATIONS=many mocha --require heddle/mocha', folder);
    assert.equal(wrong.code, 2);
    assert.match(wrong.stderr, /HEDDLE_ITERATIONS must be a whole number from 1 up, not 'many'/);
    assert.doesNotMatch(wrong.stderr, /^\s+at /m);
  });

  it('warns about a test for which the time ran out early', async () => {
    const folder = installedProject({ 'test/a.js': suite(`it('reads both', both);`) });
    const { code, summary } = await explored(folder, '', { HEDDLE_TIMEOUT: '0.000001' });
    assert.equal(code, 0);
    assert.match(summary, /reads both\n\s+Fewer than 100 iterations/);
  });

  it('explores the Promises/A+ suite on the package promise, and stays green', async () => {
    const { code, output } = await shell('npm test -- --reporter dot', installedProject({}, 'promises-aplus'));
    assert.equal(code, 0, output);
    assert.match(output, /872 passing[^]*Heddle explored 872 tests/);
  });
});
