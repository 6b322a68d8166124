import assert from 'node:assert/strict';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { heddle, project } from '../../../test/support/project.mjs';
import { assertRefused, COUNTER, statuses } from './support/programs.mjs';

describe('heddle test and heddle replay', () => {
  it('finds a bug, writes its files, and replays it from another folder after a move', async () => {
    const cwd = project({ 'my café/counter.test.mjs': COUNTER });
    const found = await heddle(['test', 'my café', '--seed', '7', '--json', '--xml', '--junit', 'out/junit.xml'], {
      cwd,
      env: { GITHUB_ACTIONS: 'true' },
    });
    assert.equal(found.code, 1);
    assert.deepEqual(statuses(found.json), { buggy: 'failed', fixed: 'passed' });
    const [{ file, seed, bugs }, fixed] = found.json.tests;
    assert.deepEqual([file, seed, fixed.iterations], ['my café/counter.test.mjs', 7, 1000]);
    const [{ trace, files, message }] = bugs;
    assert.equal(trace, '.heddle/counter.test/buggy.trace');
    for (const end of ['.txt', '.html', '.dgml', '.xml']) {
      assert.ok(
        files.some((path) => path.endsWith(end) && existsSync(join(cwd, path))),
        end,
      );
    }
    assert.match(readFileSync(join(cwd, 'out/junit.xml'), 'utf8'), /<failure/);
    assert.match(found.stderr, /^::error .*line=11::an update was lost/m);

    const moved = join(`${cwd} moved`, trace);
    renameSync(cwd, `${cwd} moved`);
    const before = readFileSync(moved);
    const replayed = await heddle(['replay', moved, '--json'], { cwd: project() });
    assert.equal(replayed.code, 1);
    assert.equal(replayed.json.tests[0].bugs[0].message, message);
    assert.deepEqual(readFileSync(moved), before);

    const edited = project({ 'other.mjs': COUNTER.replace('[add(), later().then(add)]', '[]') });
    const left = await heddle(['replay', 'other.mjs', moved], { cwd: edited });
    assert.match(left.stdout, /left its trace at step/);
    assert.equal(left.code, 3);
  });

  it('runs the functions of CommonJS and TypeScript files, and exits despite open handles', async () => {
    const cwd = project({
      'a.test.cjs': "setInterval(() => {}, 1e6); module.exports = Object.fromEntries([['it works', () => {}]]);",
      'b.test.js': 'module.exports = function () {};',
      'c.test.ts':
        'enum E { A }\nexport const typed = (): E => E.A;\nexport class No {}\nexport function* nor() {}\nexport const n = 1;',
      'd.test.mjs': 'export const helper = 1;',
      'node_modules/x/e.test.js': 'throw new Error("not a test of ours")',
    });
    const { code, json, stderr } = await heddle(['test', '**/*.test.*', '--json'], { cwd });
    assert.deepEqual(statuses(json), { 'it works': 'passed', default: 'passed', typed: 'passed' });
    assert.match(stderr, /d\.test\.mjs exports no test/);
    assert.equal(code, 0);
  });

  it('keeps standard output for one whole document, whatever modules print', async () => {
    const cwd = project({
      'noisy.cjs': `console.log('hello'); require('fs').writeSync(1, 'raw');
        process.on('exit', () => { console.log('bye'); process.exitCode = 9; });
        for (let n = 0; n < 300; n++) exports['test'.repeat(50) + n] = () => {};`,
    });
    const { code, json, stdout, stderr } = await heddle(['test', 'noisy.cjs', '--json'], { cwd });
    assert.ok(stdout.length > 2 ** 17);
    assert.deepEqual([json.tests.length, stderr, code], [300, 'hello\nrawbye\n', 0]);
  });

  it('finds a bug that replays, though another file has patched a global', async () => {
    const cwd = project({
      'a.test.mjs': `const { parse } = JSON;
        JSON.parse = (text, ...rest) => (text === '"mine"' && setImmediate(() => {}), parse(text, ...rest));
        export function other() {}`,
      'b.test.mjs': `export async function fails() {
        JSON.parse('"mine"');
        await new Promise((resolve) => setTimeout(resolve, 50));
        throw new Error('real');
      }`,
    });
    const { code, json } = await heddle(['test', '.', '--json'], { cwd });
    assert.equal(code, 1);
    assert.equal((await heddle(['replay', json.tests[1].bugs[0].trace], { cwd })).code, 1);
  });

  it('writes to the folder in which it began, though a module leaves it', async () => {
    const cwd = project({ 'a.cjs': "process.chdir('below'); exports.fails = () => null.x;", 'below/x': '' });
    const { json } = await heddle(['test', 'a.cjs', '--json'], { cwd });
    assert.ok(existsSync(join(cwd, json.tests[0].bugs[0].trace)));
  });

  describe('what tests print', () => {
    const cwd = project({
      'talks.mjs': `console.log('load' + 'ing');
        export function fails() { console.log('from ' + 'fails'); throw new Error('no'); }
        export function passes() { console.log('from ' + 'passes'); }`,
    });
    const run = (...flags) => heddle(['test', 'talks.mjs', '-i', '3', ...flags], { cwd });

    it('is shown for the failing iteration only', async () => {
      assert.deepEqual((await run()).stdout.match(/loading|from \w+s$|from fails/gm), ['loading', 'from fails']);
    });
    it('is shown for every iteration with --verbose', async () => {
      assert.equal((await run('--verbose', '-m', 'passes')).stdout.match(/from passes/g).length, 3);
    });
    it('is dropped by --quiet, and with all else by --silent', async () => {
      const [quiet, silent] = await Promise.all([run('--quiet'), run('--silent')]);
      assert.match(quiet.stdout, /1 failed, 1 passed/);
      assert.doesNotMatch(quiet.output, /loading|from fails/);
      assert.deepEqual([silent.output, silent.code], ['', 1]);
    });
  });

  describe('bad input', () => {
    const cwd = project({
      'empty.mjs': '',
      'syntax.mjs': 'export function a() {\n  let x = ;\n}',
      'throws.cjs': '\nnull.x;',
      'imports.mjs': "import './gone.mjs';",
      'exits.mjs': '\nprocess.exit(0);',
      'hangs.mjs': 'await new Promise(() => {});',
      'stray.cjs': "setTimeout(() => {\n throw new Error('late'); }, 20); exports.a = () => {};",
      'option.mjs': "import { scenario } from 'heddle';\nexport const a = scenario({ tag: 'x' }, () => {});",
      'mocha.js': "describe('a', () => {});",
      'cut.trace': '{\n  "format": "heddle-trace",\n  "vers',
    });
    for (const [line, message] of [
      ['test emty.mjs', /Cannot read emty\.mjs: there is no such file\. Did you mean empty\.mjs\?/],
      ['test *.nothing', /No .* file matches \*\.nothing/],
      ['test empty.mjs', /empty\.mjs exports no test/],
      ['test syntax.mjs', /syntax\.mjs:2/],
      ['test throws.cjs', /throws\.cjs:2: TypeError/],
      ['test imports.mjs', /gone\.mjs/],
      ['test exits.mjs', /process\.exit\(0\) was called at exits\.mjs:2/],
      ['test hangs.mjs', /Cannot load hangs\.mjs.*\n.*can never happen/],
      ['test option.mjs', /option\.mjs:2: .*Unknown option "tag"\. Did you mean "tags"\?/],
      ['test mocha.js', /mocha --require heddle\/mocha/],
      ['replay cut.trace', /cut\.trace:3: the trace is cut short/],
    ]) {
      it(`refuses ${line}`, async () => assertRefused(await heddle(line.split(' '), { cwd }), message));
    }

    it('names an error that is thrown outside any iteration', async () => {
      const { code, stdout } = await heddle(['test', 'stray.cjs', '--json'], { cwd });
      assert.match(stdout, /outside any iteration.*stray\.cjs:2: late/);
      assert.equal(code, 2);
    });
  });
});
