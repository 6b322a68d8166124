// The programs with known answers, through the real command. `node scripts/check-corpus.mjs` does the same at full length.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { heddle, project, root } from './support/project.mjs';

const cwd = join(root, 'fixtures/corpus');

async function run(files, ...flags) {
  const { json } = await heddle(['test', ...files, '--json', '--seed', '1', '--out-dir', project(), ...flags], { cwd });
  return json.tests;
}

const notIn = (status, tests) =>
  tests.filter((test) => test.status !== status).map((test) => `${test.file} ${test.name}`);

describe('the corpus', () => {
  const cases = ['patterns/*.mjs', 'libraries/*.mjs'];

  it('has each buggy case found, with few departures, and repeated in a fresh process', async () => {
    const tests = await run(cases, '-m', 'buggy');
    assert.equal(tests.length, 22);
    assert.deepEqual(notIn('failed', tests), []);
    assert.ok(tests.every(({ bugs }) => bugs[0].repeats));
    const departures = tests.map(({ bugs }) => bugs[0].departures).sort((a, b) => a - b);
    assert.ok(departures[departures.length >> 1] <= 3, departures.join());
    const patterns = tests.filter(({ file }) => file.startsWith('patterns'));
    assert.ok(patterns.every(({ bugs }) => !bugs[0].certain && bugs[0].slow.length > 0));
  });

  it('has no fixed case reported', async () => {
    const tests = await run(cases, '-m', 'fixed', '-i', '2000');
    assert.deepEqual([tests.length, notIn('passed', tests)], [22, []]);
  });

  for (const flags of [[], ['--exact']]) {
    it(`has no guarantee reported ${flags.length > 0 ? 'with' : 'without'} --exact`, async () => {
      const tests = await run(['guarantees.mjs'], ...flags);
      assert.deepEqual([tests.length, notIn('passed', tests)], [14, []]);
    });
  }

  it('has each possible order found with --exact, as certain', async () => {
    const tests = await run(['possible.mjs'], '--exact');
    assert.deepEqual(
      tests.map(({ bugs }) => bugs[0]?.certain),
      [true, true, true, true],
    );
  });
});
