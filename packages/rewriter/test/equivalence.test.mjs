import assert from 'node:assert/strict';
import fc from 'fast-check';
import { install, search } from '../../explorer/dist/index.js';
import { programs } from './support/programs.mjs';
import { mainOf, rewriters } from './support/rewriting.mjs';

async function firstIteration(main) {
  let effects;
  const test = async () => (effects = await main());
  const report = await search({ test, name: 'main', file: 'a.js' }, { exact: true, iterations: 1 });
  assert.equal(report.status, 'passed', report.bugs[0]?.message);
  return effects;
}

describe('a generated async program', () => {
  before(install);

  it('has its effects in the same order as written, when rewritten, and in the first iteration under --exact', async () => {
    const property = fc.asyncProperty(programs, async (program) => {
      const expected = await mainOf(program)();
      for (const [name, rewrite] of Object.entries(rewriters)) {
        const main = mainOf(rewrite(program));
        assert.deepEqual(await main(), expected, `${name}, outside a test`);
        assert.deepEqual(await firstIteration(main), expected, `${name}, in the first iteration`);
      }
    });
    const { SEED = 1, RUNS = 50 } = process.env;
    await fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS) });
  });
});
