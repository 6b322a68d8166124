import assert from 'node:assert/strict';
import { join, resolve } from 'node:path';
import { node, root } from '../../../test/support/project.mjs';
import { assertPassed, searchIn } from './support/command.mjs';

const cwd = join(root, 'fixtures');

describe('races through real files and sockets', () => {
  const cases = ['corpus/io/*.mjs', 'samples/express-accounts/test.ts', 'samples/file-store/test.ts'];

  it('are found in the corpus and the samples, and repeat in a fresh process', async () => {
    const { all } = await searchIn(cwd, [...cases, '-m', 'buggy', '--no-shrink']);
    assert.equal(all.length, 11);
    for (const { file, bugs } of all) assert.ok(bugs[0]?.repeats, file);
  });

  it('are not reported once they are fixed', async () => {
    const { all } = await searchIn(cwd, [...cases, '-m', 'fixed', '-i', 12]);
    assert.equal(all.length, 11);
    all.forEach(assertPassed);
  });
});

describe('a race in a server', () => {
  let tests;
  let replays;

  before(async () => {
    ({ tests } = await searchIn(cwd, ['samples/server-races.mjs', '--no-shrink']));
    const traces = Object.values(tests).flatMap(({ bugs }) => bugs.map(({ trace }) => resolve(cwd, trace)));
    replays = (
      await node([join(root, 'packages/io/test/support/replay.mjs'), 'samples/server-races.mjs', ...traces], { cwd })
    ).json;
  });

  for (const name of ['withExpress', 'withFastify', 'withSupertest', 'withWs']) {
    it(`is found and replays ten times out of ten: ${name}`, () => {
      const [bug] = tests[name].bugs;
      assert.match(bug.message, /^a request was not counted/);
      assert.ok(bug.iteration > 1 && bug.repeats);
      assert.deepEqual(replays[name], Array(10).fill(bug.message));
    });
  }
});
