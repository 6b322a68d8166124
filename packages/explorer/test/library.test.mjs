// check and explore, through the public entry. test/frameworks.test.mjs has what depends on a framework.
import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { check, explore, interleave, scenario } from '../dist/entries/heddle.js';
import { node, project, root } from '../../../test/support/project.mjs';

/** Needs no rewriting, since its choices are explicit. */
function race() {
  const seen = [];
  return Promise.all([1, 2].map((value) => interleave().then(() => seen.push(value)))).then(() =>
    assert.deepEqual(seen, [1, 2], 'out of order'),
  );
}
const noRace = () => Promise.all([interleave(), interleave()]);

const script = (text, flags = [], env = {}) =>
  node([...flags, 'script.cjs'], {
    cwd: project({ 'script.cjs': text.replace("'heddle'", JSON.stringify(root)) }),
    env,
  });
const REGISTER = ['--require', join(root, 'packages/runner/dist/entries/register.js')];

describe('explore', () => {
  it('resolves to the report, with its text and its trace', async () => {
    const report = await explore(race, { seed: 1, name: 'ordering' });
    assert.deepEqual([report.status, report.name, report.seed], ['failed', 'ordering', 1]);
    assert.match(report.text, /ordering\s+assertion failed in iteration \d+\s+out of order/);
    assert.equal(JSON.parse(report.trace).test, 'ordering');
    assert.equal(report.bugs[0].trace, undefined);
    assert.equal(JSON.parse(JSON.stringify(report)).text, undefined);
  });

  it('saves the files into a folder, and throws if it cannot', async () => {
    const report = await explore(race, { seed: 1, name: 'saved' });
    const folder = project({ blocked: '' });
    const paths = report.save(folder, { xml: true, junit: true, skipTraceAnalysis: true });
    const names = paths.map((path) => basename(path)).sort();
    assert.deepEqual(names, ['saved.html', 'saved.junit.xml', 'saved.trace', 'saved.txt', 'saved.xml']);
    assert.ok(paths.every((path) => existsSync(path)));
    assert.match(report.text, /HEDDLE_REPLAY=.*saved\.trace/);
    assert.throws(() => report.save(join(folder, 'blocked')), /Could not write to the output folder/);
    assert.throws(() => report.save(), /save\(\): "outDir" must be a string/);
  });

  it('replays a trace from its text or its path, in one iteration', async () => {
    const { trace, bugs } = await explore(race, { seed: 1, outDir: project() });
    const saved = join(project(), 'saved on windows.trace');
    writeFileSync(saved, `\uFEFF${trace.replaceAll('\n', '\r\n')}`, 'utf16le');
    for (const replay of [trace, bugs[0].trace, saved]) {
      const again = await explore(race, { replay });
      assert.deepEqual([again.iterations, again.bugs[0].message], [1, bugs[0].message]);
    }
  });

  it('calls the hooks around each iteration, and stops at the signal', async () => {
    const calls = [];
    const stop = new AbortController();
    const report = await explore(() => (calls.push('test'), noRace()), {
      beforeIteration: () => new Promise(setImmediate).then(() => calls.push('before')),
      afterIteration: () => calls.push('after') === 9 && stop.abort(),
      signal: stop.signal,
    });
    assert.equal(calls.join(), Array(3).fill('before,test,after').join());
    assert.ok(report.warnings.includes('The search was stopped after 3 iterations.'));
  });

  it("rejects with a hook's error, and can search again", async () => {
    await assert.rejects(explore(noRace, { beforeIteration: () => assert.fail('no database') }), /no database/);
    assert.equal((await explore(race, { seed: 1 })).status, 'failed');
  });

  it("lays its options over the scenario's, and the environment's over both", async () => {
    let args;
    const test = scenario(
      { iterations: 5, seed: 2, args: { a: '1', b: '1' } },
      (context) => (({ args } = context), noRace()),
    );
    Object.assign(process.env, { HEDDLE_SEED: '9', HEDDLE_STRATEGY: 'random' });
    const exploring = explore(test, { iterations: 3, args: { b: '2' } });
    delete process.env.HEDDLE_SEED;
    delete process.env.HEDDLE_STRATEGY;
    const { iterations, seed, strategy } = await exploring;
    assert.deepEqual([iterations, seed, strategy, args], [3, 9, 'random', { a: '1', b: '2' }]);
  });

  it('gives two tests of one name a trace each', async () => {
    const options = { seed: 1, name: 'twin', outDir: project() };
    const [first, second] = [await explore(race, options), await explore(race, options)];
    assert.deepEqual([first.name, second.name], ['twin', 'twin #2']);
    assert.notEqual(first.bugs[0].trace, second.bugs[0].trace);
  });
});

describe('check', () => {
  for (const [what, args, message] of [
    ['a promise for the test', [Promise.resolve()], /Pass the function, without calling it/],
    ['options that come first', [{}, race], /takes the test function first/],
    ['an unknown option', [race, { iteration: 5 }], /Unknown option "iteration"\. Did you mean "iterations"\?/],
    ['a wrong value', [race, { iterations: 0 }], /"iterations" must be a whole number from 1 up, not 0/],
    ['a controller for its signal', [race, { signal: new AbortController() }], /must be an AbortSignal/],
    ['a trace that is missing', [race, { replay: 'none.trace' }], /Cannot read the trace none\.trace/],
    ['a trace that is cut', [race, { replay: '{\n  "format": ' }], /cut short/],
  ]) {
    it(`refuses ${what}`, () => assert.rejects(check(...args), message));
  }

  it('refuses to run inside a test that is being explored', async () => {
    const { bugs } = await explore(() => check(noRace));
    assert.match(bugs[0].message, /inside a test that Heddle is exploring already/);
  });

  it('throws when a failure does not repeat', async () => {
    let runs = 0;
    const counts = () => noRace().then(() => assert.equal(runs++, 0));
    await assert.rejects(check(counts, { outDir: project() }), /did not repeat/);
  });

  it('prints a warning, and passes', async () => {
    const { code, stderr } = await script(`require('heddle').check(async function idle() {});`, REGISTER);
    assert.equal(code, 0);
    assert.match(stderr, /^Heddle: script\.cjs › idle: This test has only one schedule[^\n]*\n$/);
  });

  it('replays in a new process a test that sets something up on first use', async () => {
    const cwd = project({
      'lazy.cjs': `const read = async (value) => value;
        let ready;
        require(${JSON.stringify(root)}).check(async function lazy() {
          await (ready ??= read(0));
          const seen = [];
          await Promise.all([1, 2].map(async (value) => seen.push(await read(value))));
          require('node:assert').deepEqual(seen, [1, 2]);
        }, { seed: 1 });`,
    });
    const found = await node([...REGISTER, 'lazy.cjs'], { cwd });
    const env = { HEDDLE_REPLAY: /HEDDLE_REPLAY=(\S+)/.exec(found.stderr)[1] };
    assert.match((await node([...REGISTER, 'lazy.cjs'], { cwd, env })).stderr, /lazy\s+assertion failed/);
  });

  it('fails on code that was not rewritten, even behind a plain function', async () => {
    const { code, stderr } = await script(`const work = async () => {}; require('heddle').check(() => work());`);
    assert.equal(code, 1);
    assert.match(stderr, /No rewritten code ran[^]*--import\s+heddle\/register/);
  });

  it('names fake timers that were on before Heddle loaded', async () => {
    const text = `const { timers } = require('node:test').mock;
      timers.enable();
      const { check } = require('heddle');
      timers.reset();
      check(() => {});`;
    const { code, stderr } = await script(text);
    assert.equal(code, 1);
    assert.match(stderr, /Fake timers were on when Heddle was loaded/);
  });

  it('fails when HEDDLE_REPLAY names no trace', async () => {
    const { code, stderr } = await script(`require('heddle').check(() => {});`, [], { HEDDLE_REPLAY: 'none.trace' });
    assert.equal(code, 1);
    assert.match(stderr, /HEDDLE_REPLAY: Cannot read the trace none\.trace: there is no such file/);
  });
});
