import assert from 'node:assert/strict';
import fc from 'fast-check';
import { programs } from '../../rewriter/test/support/programs.mjs';
import { babel, mainOf, plugin, requireTool, sitesOf } from '../../rewriter/test/support/rewriting.mjs';

const samples = fc.sample(programs, { seed: 2, numRuns: 4 });

describe('the plugin in a Babel config', () => {
  it('gives the same sites and effects on Babel 8', async () => {
    const options = { filename: '/app/a.js', cwd: '/app', configFile: false, babelrc: false, plugins: [plugin] };
    for (const program of samples.map((sample) => `${sample}\nconst load = () => import('x')`)) {
      const { code } = requireTool('babel-8').transformSync(program, options);
      assert.deepEqual(sitesOf(code), sitesOf(babel(program)));
      assert.deepEqual(await mainOf(code)(), await mainOf(program)());
    }
  });

  it('keeps the effects of code that preset-env compiles in the same pass', async () => {
    const presets = [[requireTool('@babel/preset-env'), { targets: { ie: '11' } }]];
    for (const program of samples) {
      assert.deepEqual(
        await mainOf(babel(program, { presets }))(),
        await mainOf(babel(program, { presets, plugins: [] }))(),
      );
    }
  });

  it('lets a jest.mock factory hold stand-ins', () => {
    const code = `import { get } from './db';\njest.mock('./db', () => ({ get: async () => 1, put: jest.fn().mockResolvedValue(2) }));`;
    const output = babel(code, { plugins: [plugin, requireTool('babel-plugin-jest-hoist')] });
    assert.ok(output.indexOf('.mock(') < output.indexOf('import {'));
    assert.equal(sitesOf(output).length, 2);
  });

  it('leaves the coverage map as it is', () => {
    const code =
      'const a = async (x) => x ? 1 : await x;\nfunction b() { return Promise.resolve(a()) }\nasync function main() { try { await b() } catch {} }';
    const coverage = (plugins) => {
      let found;
      const onCover = (_, { statementMap, fnMap, branchMap }) => (found = { statementMap, fnMap, branchMap });
      babel(code, { plugins: [...plugins, [requireTool('babel-plugin-istanbul'), { cwd: '/app', onCover }]] });
      return JSON.parse(JSON.stringify(found));
    };
    assert.deepEqual(coverage([plugin]), coverage([]));
  });

  it('takes its places from an input source map', () => {
    const inputSourceMap = { version: 3, sources: ['../src/a.ts'], names: [], mappings: 'AASA' };
    const [site] = sitesOf(babel('async function f() {}', { filename: '/app/dist/a.js', inputSourceMap }));
    assert.deepEqual([site.file, site.line], ['src/a.ts', 10]);
  });
});
