import assert from 'node:assert/strict';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { node, project, root } from '../../../test/support/project.mjs';
import { RewriteError, rewritePaths } from '../dist/index.js';
import { assertFound, RACE, searchFiles, TABLE } from './support/race.mjs';

const ASYNC = 'exports.f = async () => 1;';
const read = (...path) => readFileSync(join(...path), 'utf8');
const isHooked = (...path) => read(...path).includes('heddle.hooks.1');
const snapshot = (folder) =>
  readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => [name, statSync(join(folder, name)).isFile() && read(folder, name)]);

function assertRefused(cwd, inputs, options, message) {
  const before = snapshot(cwd);
  assert.throws(
    () => rewritePaths(inputs, { cwd, ...options }),
    (error) => error instanceof RewriteError && assert.match(error.message, message) === undefined,
  );
  assert.deepEqual(snapshot(cwd), before);
}

describe('rewritePaths', () => {
  const app = () =>
    project({
      'package.json': '{ "type": "module" }',
      'dist/main.js': `#!/usr/bin/env node\nimport { readFileSync } from 'node:fs'; import { f } from 'lib'; import { g } from './sub/g.js';
        console.log(await f(), await g(), readFileSync(new URL('data.txt', import.meta.url), 'utf8'));`,
      'dist/sub/g.js': 'export const g = async () => 2;',
      'dist/plain.js': '',
      'dist/data.txt': 'three',
      'node_modules/lib/package.json': '{ "dependencies": { "inner": "1" } }',
      'node_modules/lib/index.js': `exports.f = async () => require('inner');`,
      'node_modules/lib/template.js': '<%= async %>',
      'node_modules/lib/node_modules/inner/index.js': 'module.exports = 1;',
    });
  const assertRuns = async (...path) => assert.equal((await node([join(...path)])).output, '1 2 three\n');

  it('writes a folder that runs, and leaves the input alone', async () => {
    const cwd = app();
    chmodSync(join(cwd, 'dist/main.js'), 0o755);
    const before = snapshot(join(cwd, 'dist'));
    const out = join(cwd, 'dist.heddle');
    const summary = rewritePaths(['dist/'], { cwd });
    assert.deepEqual(summary, { outputs: [out], rewritten: 2, unchanged: 1, copied: 1, removed: 0, warnings: [] });
    assert.deepEqual(snapshot(join(cwd, 'dist')), before);
    assert.ok(statSync(join(out, 'main.js')).mode & 0o100);
    await assertRuns(out, 'main.js');
  });

  it('writes a folder that runs outside the project too', async () => {
    const outDir = join(project(), 'out');
    rewritePaths(['dist'], { cwd: app(), outDir });
    await assertRuns(outDir, 'main.js');
  });

  it('rewrites named dependencies into the output, and warns of a file that is no JavaScript', async () => {
    const cwd = app();
    const { warnings } = rewritePaths(['dist'], { cwd, dependencies: ['lib'] });
    assert.ok(isHooked(cwd, 'dist.heddle/node_modules/lib/index.js') && !isHooked(cwd, 'node_modules/lib/index.js'));
    assert.match(warnings.join(), /template\.js:1:1/);
    await assertRuns(cwd, 'dist.heddle/main.js');
  });

  it('turns a linked package into a rewritten one and back, without writing through the link', () => {
    const [cwd, outDir] = [app(), project()];
    for (const dependencies of [[], ['lib'], []]) {
      rewritePaths(['dist'], { cwd, outDir, dependencies });
      assert.equal(isHooked(outDir, 'node_modules/lib/index.js'), dependencies.length > 0);
      assert.ok(!isHooked(cwd, 'node_modules/lib/index.js'));
    }
  });

  it('rewrites what a glob, include and exclude select, and copies the rest', () => {
    const selections = [
      [['dist/sub/*.js'], { outDir: 'out/sub' }],
      [['dist/**/g.js'], { outDir: 'out' }],
      [['dist'], { outDir: 'out', exclude: ['main.*'] }],
      [['dist'], { outDir: 'out', include: ['dist\\sub'] }],
      [[], { outDir: 'out', include: ['dist\\**\\*.js'], exclude: ['dist/m*.js'] }],
    ];
    for (const [inputs, options] of selections) {
      const cwd = app();
      assert.equal(rewritePaths(inputs, { cwd, ...options }).rewritten, 1);
      assert.ok(isHooked(cwd, 'out/sub/g.js'));
      if (options.outDir === 'out') assert.equal(read(cwd, 'out/main.js'), read(cwd, 'dist/main.js'));
    }
  });

  it('writes a.heddle.js for a.js, or with --out-dir the file and what it imports', () => {
    const cwd = project({ 'a.js': `require('./b'); ${ASYNC}`, 'b.js': ASYNC, 'c.js': ASYNC });
    for (let run = 0; run < 2; run++)
      assert.deepEqual(rewritePaths(['a.js'], { cwd }).outputs, [join(cwd, 'a.heddle.js')]);
    rewritePaths(['a.js'], { cwd, outDir: 'out' });
    assert.deepEqual(readdirSync(join(cwd, 'out')), ['.heddle-files.json', 'a.js', 'b.js']);
  });

  it('rewrites in place, and changes nothing the second time', async () => {
    const cwd = app();
    assert.equal(rewritePaths(['dist'], { cwd, inPlace: true }).rewritten, 2);
    const once = snapshot(cwd);
    assert.equal(rewritePaths(['dist'], { cwd, inPlace: true }).rewritten, 0);
    assert.deepEqual(snapshot(cwd), once);
    await assertRuns(cwd, 'dist/main.js');
  });

  it('does not take its own output as input', () => {
    const cwd = project({ 'a.js': ASYNC });
    for (let run = 0; run < 2; run++) assert.equal(rewritePaths(['.'], { cwd, outDir: 'out' }).rewritten, 1);
    assert.ok(!existsSync(join(cwd, 'out/out')));
  });

  it('removes its own stale files and no others', () => {
    const cwd = project({ 'dist/a.js': ASYNC, 'dist/gone/b.js': ASYNC, 'dist/edited.js': ASYNC });
    rewritePaths(['dist'], { cwd });
    for (const name of ['gone', 'edited.js']) rmSync(join(cwd, 'dist', name), { recursive: true });
    for (const name of ['notes.txt', 'edited.js']) writeFileSync(join(cwd, 'dist.heddle', name), 'mine');
    assert.equal(rewritePaths(['dist'], { cwd }).removed, 1);
    assert.deepEqual(readdirSync(join(cwd, 'dist.heddle')), ['.heddle-files.json', 'a.js', 'edited.js', 'notes.txt']);
  });

  it("points at the input's lines, also after the project has moved", async () => {
    const cwd = project({
      'old/my dist/t.mjs': `export ${TABLE}`,
      'old/my dist/a.mjs': `import { Table } from './t.mjs';\nexport ${RACE}`,
    });
    rewritePaths(['old/my dist'], { cwd });
    renameSync(join(cwd, 'old'), join(cwd, 'new'));
    const { outcomes } = await searchFiles(join(cwd, 'new'), ['my dist.heddle/a.mjs']);
    assertFound(outcomes['my dist.heddle/a.mjs'], 'my dist/t.mjs', 'my dist/a.mjs:6');
  });

  describe('refuses, and writes nothing,', () => {
    const files = {
      'dist/a.js': ASYNC,
      'bad/a.js': ASYNC,
      'bad/z.js': 'async function f() {\n  )\n}',
      'src/a.js': 'mine',
      'empty.js': '\n',
      'a.ts': ASYNC,
      'b.js': ASYNC,
      'b.heddle.js': 'mine',
      'docs/a.md': '',
      'deep.js': `${'['.repeat(100_000)}${']'.repeat(100_000)}`,
      'chain.js': `a${'.then(b)'.repeat(100_000)}`,
      'newer/.heddle-files.json': '{ "version": 2 }',
    };
    const cases = {
      'a missing file': [['none.js'], {}, /none\.js does not exist/],
      'an empty file': [['empty.js'], {}, /empty\.js is empty/],
      'a file that does not parse': [['bad'], {}, /z\.js:2:3: Unexpected token$/],
      'the same in place': [['bad'], { inPlace: true }, /z\.js:2:3/],
      TypeScript: [['a.ts'], {}, /a\.ts is not a JavaScript file.*tsc/],
      'a glob that matches nothing': [['dist/*.mjs'], {}, /matches no JavaScript file/],
      'a folder without JavaScript': [['docs'], {}, /no JavaScript file in .*docs/],
      'deep brackets': [['deep.js'], {}, /deep\.js is too deeply nested/],
      'an endless chain': [['chain.js'], {}, /chain\.js is too deeply nested/],
      'the input as output': [['dist'], { outDir: 'dist' }, /--in-place/],
      'an output that holds other files of those names': [['dist'], { outDir: 'src' }, /src.a\.js is in the way/],
      'a file of its own name that it did not write': [['b.js'], {}, /b\.heddle\.js is in the way/],
      'a file as the output folder': [['dist'], { outDir: 'b.js' }, /b\.js is a file/],
      'an output of a newer version': [['dist'], { outDir: 'newer' }, /newer Heddle/],
      'an unknown dependency': [['dist'], { dependencies: ['nope'] }, /"nope" is not installed/],
      'both ways of output': [['dist'], { outDir: 'out', inPlace: true }, /not both/],
    };
    let cwd;
    before(() => (cwd = project(files)));
    for (const [name, args] of Object.entries(cases)) it(name, () => assertRefused(cwd, ...args));

    it('a file that is too large', () => {
      assertRefused(project({ 'big.js': ';'.repeat(33 * 2 ** 20) }), ['big.js'], {}, /too large.*33\.0 MB.*32 MB/);
    });

    it('an output with a link that leads into the input', () => {
      const cwd = project({ 'dist/sub/a.js': ASYNC });
      mkdirSync(join(cwd, 'dist.heddle'));
      symlinkSync(join(cwd, 'dist/sub'), join(cwd, 'dist.heddle/sub'), 'junction');
      assertRefused(cwd, ['dist'], {}, /is a link/);
    });
  });
});

describe('stored output of version 1', () => {
  const sample = join(root, 'fixtures/formats/rewritten-1');

  it('still shows its race', async () => {
    const { outcomes } = await searchFiles(sample, ['output/race.mjs'], { HEDDLE_CACHE_DIR: project() });
    assertFound(outcomes['output/race.mjs'], 'input/race.mjs');
    assert.equal(outcomes['output/race.mjs'].everyHook, null);
  });

  it("is still known as Heddle's own", () => {
    const cwd = project({ 'other/a.js': ASYNC });
    cpSync(join(sample, 'output'), join(cwd, 'output'), { recursive: true });
    assert.equal(rewritePaths(['other'], { cwd, outDir: 'output' }).removed, 1);
  });
});
