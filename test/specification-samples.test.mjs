import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { heddle, node, project, root } from './support/project.mjs';

const SAMPLES = {
  'etag-updates': [/Version 2 has overwritten version 3/, /update to v2 +update to v3/],
  'coffee-machine': [/safety violated/, /controller.* crashes/, /BasketIsSafe/],
  'linearizable-cache': [/Not linearizable/, /caller 1 +caller 2/, /gives 0, but the model gives \d/],
};
const pathOf = (name) => join(root, 'fixtures/samples', name, 'test.ts');

describe('the samples of specifications', () => {
  for (const [name, phrases] of Object.entries(SAMPLES)) {
    it(`${name}: buggy is found and replays, and fixed is silent`, async () => {
      const cwd = project({ 'test.ts': readFileSync(pathOf(name)) });
      const { code, json, output } = await heddle(['test', 'test.ts', '--seed', '1', '--json'], { cwd });
      assert.equal(code, 1, output);
      const { buggy, fixed } = Object.fromEntries(json.tests.map((test) => [test.name, test]));
      assert.deepEqual([fixed.status, fixed.warnings, buggy.bugs[0].certain], ['passed', [], true]);
      const replayed = await heddle(['replay', buggy.bugs[0].trace], { cwd });
      assert.equal(replayed.code, 1, replayed.output);
      for (const phrase of phrases) assert.match(replayed.stdout, phrase);
    });
  }

  it('compile, as do the right uses of each function and none of the wrong', async () => {
    const files = {
      'uses.mts': readFileSync(join(root, 'fixtures/types/specifications.ts')),
      ...Object.fromEntries(Object.keys(SAMPLES).map((name) => [`${name}.mts`, readFileSync(pathOf(name))])),
    };
    const cwd = project(files);
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(root, join(cwd, 'node_modules/heddle'), 'junction');
    symlinkSync(join(root, 'node_modules/@types'), join(cwd, 'node_modules/@types'), 'junction');
    const flags = '--noEmit --strict --skipLibCheck --module node20 --lib es2023 --types node'.split(' ');
    const { code, output } = await node(
      [join(root, 'node_modules/typescript/bin/tsc'), ...flags, ...Object.keys(files)],
      {
        cwd,
      },
    );
    assert.deepEqual([code, output], [0, '']);
  });
});
