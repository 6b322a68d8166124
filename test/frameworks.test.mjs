// The projects in fixtures/frameworks, run against the packed package.
import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installedProject, replayCommands, shell } from './support/packed.mjs';

const ESM = "import assert from 'node:assert/strict'; import { check, explore } from 'heddle';";

/** `head` gives `test`, `fake`, `unfake` and `briefTest`, whose timeout is 50 ms. */
const FRAMEWORKS = {
  mocha: {
    head: `${ESM} import sinon from 'sinon';
      let clock;
      const test = it, fake = () => (clock = sinon.useFakeTimers()), unfake = () => clock.restore();
      const briefTest = (title, body) => it(title, body).timeout(50);`,
    run: 'npx mocha --require heddle/register --timeout 30000',
    passed: (title) => `✔ ${title}`,
    withoutSetUp: 'npx mocha',
    advice: 'Run mocha with --require heddle/register.',
  },
  'node-test': {
    head: `${ESM} import { mock, test } from 'node:test';
      const fake = () => mock.timers.enable(), unfake = () => mock.timers.reset();
      const briefTest = (title, body) => test(title, { timeout: 50 }, body);`,
    run: 'node --import heddle/register --test --test-reporter spec',
    passed: (title) => `✔ ${title}`,
    withoutSetUp: 'node --test',
    advice: 'Run node with --import heddle/register.',
  },
  jest: {
    head: `const assert = require('node:assert/strict'), { check, explore } = require('heddle');
      const fake = () => jest.useFakeTimers(), unfake = () => jest.useRealTimers();
      const briefTest = (title, body) => test(title, body, 50);`,
    run: 'npx jest --runInBand --verbose --testTimeout 30000',
    passed: (title) => `✓ ${title}`,
    withoutSetUp: 'rm babel.config.js && npx jest',
    advice: "Add plugins: ['heddle/babel'] to your Babel config.",
  },
  vitest: {
    head: `${ESM} import { test, vi } from 'vitest';
      const fake = () => vi.useFakeTimers(), unfake = () => vi.useRealTimers();
      const briefTest = (title, body) => test(title, body, 50);`,
    run: 'npx vitest run --reporter tree --testTimeout 30000',
    passed: (title) => `✓ ${title}`,
    withoutSetUp: 'rm vitest.config.js && npx vitest run',
    advice: "Add plugins: [heddle()] to your Vitest config, with import { heddle } from 'heddle/vite'.",
  },
};

/** What must hold beside the framework. Each test checks itself. */
const NEIGHBOURS = `
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const inOrder = (wait) => async () => {
    const seen = [];
    const read = async (value) => value;
    const first = read(1).then((value) => seen.push(value));
    if (wait) await first;
    await Promise.all([first, read(2).then((value) => seen.push(value)), sleep(3_600_000)]);
    assert.deepEqual(seen, [1, 2]);
  };

  test('overlapping calls get their own results', async () => {
    const reports = await Promise.all([false, true, false].map((wait) => explore(inOrder(wait), { iterations: 100, seed: 1 })));
    assert.deepEqual(reports.map(({ status }) => status), ['failed', 'passed', 'failed']);
  });

  test('timers outside the test stay real', async () => {
    const began = performance.now();
    const stop = new AbortController();
    setTimeout(() => stop.abort(), 40);
    await explore(inOrder(true), { timeout: 60, signal: stop.signal });
    assert.ok(stop.signal.aborted && performance.now() - began >= 35);
  });

  test('uncaught errors are bugs, and do not reach the framework', async () => {
    const rejects = await explore(async () => void Promise.reject(new Error('lost')));
    const throws = await explore(async () => void process.nextTick(() => assert.fail('late')));
    assert.deepEqual([rejects.bugs[0].kind, throws.bugs[0].kind], ['unhandled-rejection', 'assertion']);
  });

  test('fake timers that are on are named', async () => {
    fake();
    const checking = check(inOrder(true)).finally(unfake);
    await assert.rejects(checking, /Fake timers are on, and clash/);
  });

  test('fake timers that the test switches on are named', async () => {
    const switches = async () => {
      fake();
      await null;
      unfake();
    };
    const leavesOn = async () => {
      await sleep(1);
      fake();
      await sleep(1);
    };
    await assert.rejects(check(switches), /The test switches on fake timers/);
    await assert.rejects(check(leavesOn).finally(unfake), /The test switches on fake timers/);
  });

  briefTest('times out in mid-search', () => check(inOrder(true), { timeout: 600 }));

  test('works after a test has timed out', async () => {
    assert.equal((await explore(inOrder(false), { seed: 1 })).status, 'failed');
  });
`;

const flat = (text) => text.replace(/\s+/g, ' ');
const count = (text, part) => text.split(part).length - 1;

for (const [name, framework] of Object.entries(FRAMEWORKS)) {
  describe(`check in ${name}`, () => {
    let folder, run, replays;

    before(async () => {
      folder = installedProject({ 'test/neighbours.test.js': framework.head + NEIGHBOURS }, name);
      run = await shell(framework.run, folder, { HEDDLE_SEED: '1' });
      replays = replayCommands(run.output);
      rmSync(join(folder, 'test/neighbours.test.js'));
    });

    it("finds the race behind a plain mock and behind the framework's, and passes the fix", () => {
      assert.notEqual(run.code, 0);
      assert.equal(replays.length, 2, run.output);
      assert.match(flat(run.output), /buggy, with a plain mock assertion failed in iteration \d+/);
      assert.match(flat(run.output), /buggy, with the framework's mock assertion failed in iteration \d+/);
      assert.match(run.output, /at test\/[\w-]+\.test\.[jt]s:\d+\n\s+\d+ │ (assert\.equal|expect)\(/);
      assert.ok(run.output.includes(framework.passed('fixed')), run.output);
    });

    for (const [, title] of NEIGHBOURS.matchAll(/^ {2}test\('(.*?)'/gm)) {
      it(title, () => assert.ok(run.output.includes(framework.passed(title)), run.output));
    }

    it('says why it stopped the search of a test that timed out', () => {
      assert.match(run.output, /times out in mid-search: The test framework gave up on this test/);
    });

    it('replays just that bug with the command that it printed', async () => {
      const replay = await shell(replays[1], folder);
      assert.notEqual(replay.code, 0);
      assert.deepEqual(replayCommands(replay.output), [replays[1]]);
      assert.match(flat(replay.output), /framework's mock assertion failed/);
      assert.equal(count(replay.output, 'so this test was not run'), 2, replay.output);
    });

    it('fails when HEDDLE_REPLAY matches no test', async () => {
      const path = join(folder, /^HEDDLE_REPLAY=(\S+)/.exec(replays[0])[1]);
      writeFileSync(path, readFileSync(path, 'utf8').replace('with a plain mock', 'renamed since'));
      const replay = await shell(replays[0], folder);
      assert.notEqual(replay.code, 0, replay.output);
      assert.match(flat(replay.output), /HEDDLE_REPLAY replayed nothing: .* renamed since, which did not run/);
    });

    it('gives the missing line of set-up', async () => {
      const bare = await shell(framework.withoutSetUp, folder, { HEDDLE_ITERATIONS: '5' });
      assert.notEqual(bare.code, 0);
      assert.ok(flat(bare.output).includes(framework.advice), bare.output);
    });
  });
}
