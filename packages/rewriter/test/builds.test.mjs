import assert from 'node:assert/strict';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { project, root } from '../../../test/support/project.mjs';
import { rewritePaths } from '../dist/index.js';
import { assertFound, RACE, searchFiles, TYPED_TABLE } from './support/race.mjs';
import { plugin, requireTool, rewriters, sitesOf } from './support/rewriting.mjs';

const esbuild = requireTool('esbuild');
const { transformFileSync } = requireTool('@babel/core');

const SOURCES = {
  'src/table.ts': TYPED_TABLE,
  'src/test.ts': `import { Table } from './table';\nexport ${RACE}
export const noRace = async () => { await new Table().get('n'); };`,
  'src/all.ts': `import { setTimeout as nap } from 'node:timers/promises';
import { free } from 'lock';
export class Store {
  async get(key: string) { return key.length; }
  async slow() {
    await nap(5);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
export const touch = async () => {};
export async function main() {
  try {
    await Promise.all([free(), touch()]);
  } catch {}
}`,
  'node_modules/lock/index.js': 'export async function free() {}',
};

/** Each writes `NAME/test.js` and `NAME/all.js`, with source maps. */
const bundle = (options) => (folder, out) =>
  esbuild.buildSync({
    absWorkingDir: folder,
    entryPoints: ['src/test.ts', 'src/all.ts'],
    outdir: out,
    ...{ bundle: true, minify: true, sourcemap: true, platform: 'node', ...options },
  });

const eachFile = (compile) => (folder, out) => {
  for (const name of ['table', 'test', 'all']) {
    const { code, map } = compile(join(folder, `src/${name}.ts`));
    const sourceMap = { ...map, sources: [`../src/${name}.ts`] };
    writeFileSync(join(folder, out, `${name}.js.map`), JSON.stringify(sourceMap));
    writeFileSync(
      join(folder, out, `${name}.js`),
      `${code.replace(/\/\/# source.*/, '')}\n//# sourceMappingURL=${name}.js.map`,
    );
  }
};

const tsc = (options) =>
  eachFile((fileName) => {
    const compilerOptions = { module: 'commonjs', sourceMap: true, ...options };
    const { outputText, sourceMapText } = ts.transpileModule(readFileSync(fileName, 'utf8'), {
      fileName,
      compilerOptions,
    });
    return { code: outputText, map: JSON.parse(sourceMapText) };
  });

const presets = (targets) => [
  [requireTool('@babel/preset-env'), { targets, modules: 'commonjs' }],
  requireTool('@babel/preset-typescript'),
];
const babel = (options) =>
  eachFile((filename) => {
    const cwd = join(filename, '../..');
    return transformFileSync(filename, { cwd, configFile: false, sourceMaps: true, ...options(cwd) });
  });

const BUILDS = {
  'tsc-es2022': tsc({ target: 'es2022' }),
  'tsc-es2016': tsc({ target: 'es2016' }),
  'tsc-es2016-tslib': tsc({ target: 'es2016', importHelpers: true }),
  'esbuild-es2022': bundle({ target: 'es2022' }),
  'esbuild-es2016': bundle({ target: 'es2016' }),
  'esbuild-es2016-esm-chunks': bundle({
    target: 'es2016',
    format: 'esm',
    splitting: true,
    supported: { 'dynamic-import': true },
  }),
  'babel-es2016': babel(() => ({ presets: presets({ node: '6' }) })),
  'plugin-es5': babel(() => ({ plugins: [plugin], presets: presets({ ie: '11' }) })),
  'plugin-coverage': babel((cwd) => ({
    plugins: [[requireTool('babel-plugin-istanbul'), { cwd, extension: ['.ts'] }], plugin],
    presets: presets({ node: '20' }),
  })),
};

describe('a build', () => {
  const names = Object.keys(BUILDS);
  let folder, outcomes;
  before(async () => {
    const types = names.map((name) => [`${name}/package.json`, name.includes('esm') ? '{"type":"module"}' : '{}']);
    folder = project({ ...SOURCES, ...Object.fromEntries(types) });
    symlinkSync(join(root, 'fixtures/builds/node_modules/tslib'), join(folder, 'node_modules/tslib'), 'junction');
    for (const [name, build] of Object.entries(BUILDS)) build(folder, name);
    rewritePaths(names, { cwd: folder });
    const files = names.flatMap((name) => [`${name}/test.js`, `${name}.heddle/test.js`]);
    ({ outcomes } = await searchFiles(folder, files));
  });

  for (const name of names) {
    it(`by ${name} shows the race at its original lines, on load and after heddle rewrite`, () => {
      for (const file of [`${name}/test.js`, `${name}.heddle/test.js`]) {
        assertFound(outcomes[file], 'src/table.ts', 'src/test.ts:6');
        assert.equal(outcomes[file].noRace, null);
      }
    });

    if (name.startsWith('plugin')) continue;
    it(`by ${name} has the sites of its source`, () => {
      const sites = sitesOf(readFileSync(join(folder, `${name}.heddle/all.js`), 'utf8'));
      const show = ({ kind, line, name }) => `${line} ${kind}${/function|stand-in/.test(kind) ? ` ${name}` : ''}`;
      const own = sites.filter((site) => site.own);
      assert.deepEqual(own.map(show).sort(), [
        ...['10 plain-stand-in touch', '11 function main', '13 await', '13 join'],
        ...['4 stand-in Store.get', '5 function Store.slow', '6 await', '6 sleep', '7 await', '7 sleep'],
      ]);
      assert.ok(own.every((site) => site.file === '../src/all.ts'));
      if (!name.startsWith('esbuild')) return;
      assert.deepEqual(sites.filter((site) => !site.own).map(show), ['1 function free']);
      assert.equal(own.find((site) => site.kind === 'await').name, 'nap(5)');
    });
  }
});

describe('a source map that is missing or broken', () => {
  const MAPS = {
    cut: '{"version":3,"sour',
    empty: '',
    'not-a-map': '[1]',
    'no-sources': '{"version":3,"sources":[],"mappings":"AAAA"}',
    'wrong-mappings': '{"version":3,"sources":["x.ts"],"mappings":"!!,ASSA;AFFF"}',
    'null-source': '{"version":3,"sources":[null],"mappings":"AAAA;AACA;AACA;AACA"}',
  };

  it('costs only the mapping', async () => {
    const names = [...Object.keys(MAPS), 'missing'];
    const { code } = esbuild.transformSync(TYPED_TABLE.replace('export ', ''), {
      loader: 'ts',
      minifyWhitespace: true,
    });
    const files = names.map((name) => [`${name}.mjs`, `\n\n\n${code}export ${RACE}\n//# sourceMappingURL=${name}.map`]);
    const maps = Object.entries(MAPS).map(([name, text]) => [`${name}.map`, text]);
    const { outcomes } = await searchFiles(
      project(Object.fromEntries([...files, ...maps])),
      files.map(([file]) => file),
    );
    for (const name of names) assertFound(outcomes[`${name}.mjs`], `${name}.mjs`, `${name}.mjs:9`);
  });
});

describe('code that is rewritten again', () => {
  const code = `import { setTimeout as nap } from 'node:timers/promises';
    export const get = (k) => Promise.resolve(k), put = async () => {}, load = () => import('node:fs');
    export function start(m, p) { m.mockResolvedValue(1); try { setTimeout(put, 1) } catch { p.then(() => Promise.resolve(), put) } finally { nap(1) } }
    export async function* all(p) { for await (const x of p) yield await Promise.all(x) }
    await start();`;
  const exempting = `${code}\n// heddle-ignore\nexport async function sent() {}`;
  const changes = {
    'as it is': (text) => text,
    'minified by esbuild': (text) => esbuild.transformSync(text, { minify: true, format: 'esm' }).code,
    'minified by terser': (text) =>
      requireTool('terser').minify_sync(text, { module: true, compress: { passes: 2 } }).code,
  };

  for (const [way, rewrite] of Object.entries(rewriters)) {
    for (const [change, apply] of Object.entries(changes)) {
      it(`stays the same after ${way}, ${change}`, () => {
        for (const source of [code, exempting]) {
          const once = apply(rewrite(source));
          assert.equal(rewriters['the rewriter'](once), once);
          assert.equal(rewriters['the plugin'](once).split('heddle.hooks.1').length, 2);
        }
      });
    }
  }

  it('gets hooks in the plain part of a bundle', () => {
    const folder = project({
      'done.js': rewriters['the rewriter']('export async function done() { await 1 }'),
      'plain.js': 'export async function plain() { await 2 }',
      'index.js': 'export * from "./plain.js"; export * from "./done.js";',
    });
    const options = { entryPoints: [join(folder, 'index.js')], bundle: true, minify: true, write: false };
    const sites = sitesOf(rewriters['the rewriter'](esbuild.buildSync(options).outputFiles[0].text));
    assert.deepEqual(
      sites.filter((site) => site.kind === 'await').map((site) => site.name),
      ['1', '2'],
    );
  });
});
