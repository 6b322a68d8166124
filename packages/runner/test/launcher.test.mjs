import assert from 'node:assert/strict';
import { join } from 'node:path';
import { sameValues, scenario } from '../../explorer/dist/entries/heddle.js';
import { Launcher, UsageError } from '../dist/entries/runner.js';
import { heddle, node, project, root } from '../../../test/support/project.mjs';
import { select } from '../dist/selection.js';
import { assertRefused, statuses, SUITE } from './support/programs.mjs';

const cwd = project({ 'suite.mjs': SUITE });
const file = join(cwd, 'suite.mjs');
const command = (name, ...flags) => heddle([name, 'suite.mjs', ...flags], { cwd });

describe('selection', () => {
  const tests = Object.entries({
    'a/b.c': { tags: ['x', 'y'] },
    ab: { tags: ['x'] },
    c: { tags: ['y'] },
    d: {},
    m: { manual: true, tags: ['x'] },
  }).map(([name, scenario]) => ({ file: 'f.js', name, scenario }));
  const running = (selection) => select(tests, selection).flatMap(({ test, skipped }) => (skipped ? [] : test.name));

  for (const [selection, names] of [
    [{}, 'a/b.c ab c d'],
    [{ method: ['a*'] }, 'a/b.c ab'],
    [{ method: ['*'] }, 'a/b.c ab c d'],
    [{ method: ['m', 'd'] }, 'd m'],
    [{ tag: ['x,y'] }, 'a/b.c ab c'],
    [{ allTags: ['x', 'y'] }, 'a/b.c'],
    [{ withoutTag: ['x'], skip: ['d'] }, 'c'],
  ]) {
    it(`${JSON.stringify(selection)} runs ${names}`, () => assert.equal(running(selection).join(' '), names));
  }
});

describe('the launcher on the command line', () => {
  it('follows scenarios, and reports manual and skipped tests as skipped', async () => {
    const { json, code } = await command('test', '--skip', 'ships', '--json');
    assert.deepEqual(statuses(json), { charges: 'passed', refunds: 'passed', ships: 'skipped', soaks: 'skipped' });
    assert.deepEqual([json.tests[0].iterations, code], [3, 0]);
  });

  it('passes arguments, keeps them in the trace, and stops at the first failure with --bail', async () => {
    const { json } = await command(
      'test',
      '--tag',
      'money',
      'fast',
      '--arg',
      'limit=a=b',
      '--bail',
      '-i',
      '2',
      '--json',
    );
    assert.deepEqual(statuses(json), { charges: 'passed', refunds: 'failed', ships: 'skipped' });
    assert.equal(json.tests[0].iterations, 2);
    assert.match((await heddle(['replay', json.tests[1].bugs[0].trace], { cwd })).stdout, /limit is a=b/);
  });

  it('lists tests, and counts them by tag', async () => {
    const [all, counted] = await Promise.all([command('list'), command('list', '--by-tag', '--without-tag', 'money')]);
    assert.match(all.stdout, /charges +Charges once \[money, fast\]\n.*\n.*\n +soaks +\(manual\)\n\n4 tests/);
    assert.match(counted.stdout, /^fast +1\n\(no tag\) +1\n/);
  });

  for (const [flags, message] of [
    ['-m refund', /No test in suite\.mjs is named refund\. Did you mean refunds\?/],
    ['--tag mony', /No test has the tag mony\. Did you mean money\?/],
    ['--all-tags money fast --skip charges', /The selection matches no test/],
    ['-m so*', /only manual tests.*--method soaks/],
    ['--arg limit', /--arg must be KEY=VALUE/],
  ]) {
    it(`refuses ${flags}`, async () => assertRefused(await command('test', ...flags.split(' ')), message));
  }
});

describe('Launcher', () => {
  it('keeps the history of its runs, and gives totals', async () => {
    const launcher = new Launcher({ iterations: 2, outDir: join(cwd, 'out') });
    const seen = [];
    await launcher.run(file, {
      tag: 'money',
      arg: ['limit=1', 'refunds:limit=5'],
      onTest: ({ name }) => seen.push(name),
    });
    await launcher.run([file], { method: 'soaks' });
    const [first, second] = launcher.history;
    assert.deepEqual([seen, first.exitCode, second.exitCode], [['charges', 'refunds'], 1, 0]);
    assert.deepEqual(
      first.tests.map(({ args, outcome, message, completed }) => [args.limit, outcome, message, completed]),
      [
        ['1', 'passed', undefined, true],
        ['5', 'failed', 'limit is 5', true],
      ],
    );
    assert.match(first.tests[1].error.stack, /^exception: limit is 5\n +at .*suite\.mjs:4/);
    const { seconds, ...totals } = launcher.totals();
    assert.deepEqual(totals, { runs: 2, tests: 3, passed: 2, failed: 1, error: 0, skipped: 0, iterations: 5, bugs: 1 });
  });

  it('marks the tests of a stopped run as not completed', async () => {
    const stop = new AbortController();
    const { report, tests } = await new Launcher().run(file, { signal: stop.signal, onTest: () => stop.abort() });
    assert.deepEqual([report.interrupted, ...tests.map((test) => test.completed)], [true, true, false, false, false]);
  });

  it('lists without running', async () => {
    const { tests, tags } = await new Launcher().list(file, { tag: 'fast' });
    assert.deepEqual([tests.map(({ name }) => name), tags], [['charges', 'ships'], { fast: 2, money: 1 }]);
  });

  it("does not hand its workers the caller's own script", async () => {
    const entry = JSON.stringify(join(root, 'packages/runner/dist/entries/runner.js'));
    const script = `new (require(${entry}).Launcher)().list('suite.mjs').then(({ tests }) => console.log(tests.length))`;
    assert.equal((await node(['-e', `if (!process.send) ${script}`], { cwd })).stdout, '4\n');
  });

  it('refuses a wrong option', async () => {
    assert.throws(() => new Launcher({ iteration: 1 }), /Did you mean "iterations"/);
    await assert.rejects(new Launcher().run(file, { seed: 'one' }), UsageError);
  });
});

describe('scenario', () => {
  it('gives a function that still runs the test', () => {
    const double = (number) => 2 * number;
    assert.equal(scenario({ tags: 'x' }, double)(2), 4);
    assert.throws(() => scenario(double), /options first/);
  });
});

describe('sameValues', () => {
  it('compares in depth and by value', () => {
    assert.ok(sameValues({ a: [new Map([[1, NaN]])] }, { a: [new Map([[1, NaN]])] }));
    assert.ok(!sameValues({ a: [1] }, { a: ['1'] }));
  });
});
