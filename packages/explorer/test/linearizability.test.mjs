import assert from 'node:assert/strict';
import { findAndReplay, search, searchInVain } from '../../../test/support/search.mjs';
import { importWithHeddle, itNamesTheLineOf, texts } from '../../../test/support/specifications.mjs';

describe('linearizable', () => {
  let programs;
  before(async () => (programs = await importWithHeddle(new URL('programs/linearizable.mjs', import.meta.url))));

  it('finds a lost update against a copy of the object, and shrinks it to three calls', async () => {
    for (const seed of [1, 2, 3, 4]) {
      const bug = await findAndReplay(programs.racyCounter, { seed });
      assert.deepEqual([bug.kind, bug.certain], ['safety', false]);
      assert.deepEqual(bug.message.match(/┌ \w+/g), ['┌ increment', '┌ increment', '┌ get']);
      assert.match(
        bug.message,
        /fits is increment\(\), increment\(\)\. .*\n.* get\(\) gives 1, but the model gives 2$/,
      );
      assert.match(programs.lineOf(bug.place), /linearizable\(/);
      const reads = bug.story.entries.filter(({ text }) => text.includes('get() gives'));
      assert.equal(reads.length, 1, "The model's calls are in the story");
    }
  });

  it('passes the same object once it takes a lock', async () => {
    assert.deepEqual((await searchInVain(programs.lockedCounter, { iterations: 300 })).warnings, []);
  });

  it('prints a column for each caller', async () => {
    const { bugs } = await search(programs.comparesAll, { shrink: false, seed: 3 });
    const [heading, ...rows] = bugs[0].message.split('\n\n')[1].split('\n');
    const columns = [...heading.matchAll(/caller \d/g)].map(({ index }) => index);
    const starts = rows.flatMap((row) =>
      [...row.replaceAll('日本', 'wide').matchAll(/[┌│└]/g)].map(({ index }) => index),
    );
    assert.ok(columns.length > 1 && bugs[0].message.includes('日本'));
    assert.deepEqual(new Set(starts), new Set(columns));
  });

  it('is not misled by errors, by sleeps, or by values that change later', async () => {
    await searchInVain(programs.changesWhatItShares, { iterations: 300 });
  });

  it("keeps the model's steps off the step limit, its choices off the schedule, and its events from monitors", async () => {
    const report = await searchInVain(programs.changesWhatItShares, { iterations: 100, maxSteps: 14 });
    assert.equal(report.stepLimitHits, 0);
    const { exhausted, iterations } = await searchInVain(programs.isMonitored, { strategy: 'dfs' });
    // No call; either caller alone; and the six ways to merge two calls of two steps.
    assert.deepEqual([exhausted, iterations], [true, 9]);
  });

  it('lets an uncertain call take effect or not', async () => {
    assert.match((await findAndReplay(programs.expectsNoFaults)).message, /throws Error: .* but the model gives/);
    await searchInVain(programs.expectsFaults, { iterations: 500 });
  });

  it("compares by the user's rule", async () => {
    const bug = await findAndReplay(programs.comparesAll);
    assert.match(bug.message, /No call can be the first/);
    assert.deepEqual(texts(bug, 'choice'), ["plans get('a')"]);
    await searchInVain(programs.comparesKeys, { iterations: 20 });
  });

  it('takes the largest sizes that it names, and refuses the next', async () => {
    for (const [callers, calls] of [
      [2, 9],
      [3, 4],
      [4, 2],
      [8, 1],
    ]) {
      await searchInVain(programs.sized(callers, calls), { iterations: 3 });
      for (const test of [programs.sized(callers + 1, calls), programs.sized(callers, calls + 1)]) {
        assert.match(
          (await findAndReplay(test)).message,
          /cannot check .* The largest sizes are 2 callers with 9 calls/,
        );
      }
    }
    assert.match((await findAndReplay(programs.sized(1e9, 1e9))).message, /cannot check/);
  });

  itNamesTheLineOf(() => programs, {
    noCreate: /needs `create`/,
    noOperations: /needs `operations`/,
    typo: /has no option 'caller'/,
    oneCaller: /at least 2 callers/,
    unknownMethod: /`create` has made has no method 'put'/,
    modelLacksMethod: /`model` has made has no method 'get'/,
    bareArgument: /'set' must give an array/,
  });

  it('says so when it is called outside a test', () => {
    assert.throws(programs.sized(2, 2), /works only in a test that Heddle runs/);
  });
});
