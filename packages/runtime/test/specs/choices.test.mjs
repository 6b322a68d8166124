import assert from 'node:assert/strict';
import { findAndReplay, search, searchInVain } from '../../../../test/support/search.mjs';
import { importWithHeddle, itNamesTheLineOf, texts } from '../../../../test/support/specifications.mjs';

let programs;
const prepare = async () => {
  programs ??= await importWithHeddle(new URL('programs/choices.mjs', import.meta.url));
  programs.seen.length = 0;
};

describe('run and interleave', () => {
  beforeEach(prepare);

  it('starts a task at once in some iterations and later in others', async () => {
    const { buggyIterations, bugs } = await search(programs.racesItsTask, { iterations: 100, explore: true });
    assert.ok(buggyIterations > 20 && buggyIterations < 80, `${buggyIterations} of 100 failed`);
    assert.equal(bugs[0].departures, 0);
  });

  it('finds a lost update under --exact, and names the tasks', async () => {
    const bug = await findAndReplay(programs.losesAnUpdate, { exact: true });
    assert.equal(bug.certain, true);
    assert.deepEqual(
      bug.story.tasks.map((task) => task.name),
      ['test', 'left', 'increment()'],
    );
  });

  it('lets dfs reach every order of three tasks, none of which counts as a stand-in', async () => {
    const report = await searchInVain(programs.startsThreeTasks, { strategy: 'dfs' });
    assert.equal(report.exhausted, true);
    assert.deepEqual([...new Set(programs.seen)].sort(), ['abc', 'acb', 'bac', 'bca', 'cab', 'cba']);
    const exact = await searchInVain(programs.startsThreeTasks, { strategy: 'dfs', exact: true });
    assert.equal(report.iterations, exact.iterations);
  });

  it('passes on results, errors and the async context, whenever the task starts', async () => {
    await searchInVain(programs.passesResultsOn, { strategy: 'dfs' });
  });

  it('lets a timer fire while a loop spins on interleave()', async () => {
    await searchInVain(programs.spinsUntilSet, { iterations: 20 });
  });
});

describe('chance, randomInt and pick', () => {
  beforeEach(prepare);

  it('are enumerated by dfs, each combination once and the plainest first', async () => {
    const report = await searchInVain(programs.drawsValues, { strategy: 'dfs' });
    assert.deepEqual([report.exhausted, report.iterations, new Set(programs.seen).size], [true, 48, 48]);
    assert.equal(programs.seen[0], 'false,false,0,-1,x');
  });

  it('make no choice where there is one value', async () => {
    assert.equal((await searchInVain(programs.drawsCertainties, { strategy: 'dfs' })).iterations, 1);
  });

  it('follow a probability, yet try the rarest value', async () => {
    await searchInVain(programs.drawsRareValue, { iterations: 2000 });
    const share = programs.seen.filter(Boolean).length / 2000;
    assert.ok(share > 0.08 && share < 0.2, `true in ${share} of the iterations`);
    await findAndReplay(programs.needsVeryRareValue);
  });

  it('shrink to the plainest values that fail', async () => {
    for (const seed of [1, 2, 3]) {
      const bug = await findAndReplay(programs.failsOnLargeValues, { seed });
      assert.equal(bug.message, 'false,300,c,0');
      assert.ok(texts(bug, 'choice').includes('randomInt() gives 300'));
    }
  });

  it('end a loop that waits for another value than the plainest', async () => {
    await searchInVain(programs.loopsUntilLucky, { iterations: 50 });
    assert.equal((await searchInVain(programs.loopsUntilLucky, { strategy: 'dfs', iterations: 50 })).exhausted, false);
  });

  itNamesTheLineOf(() => programs, {
    emptyPick: /nothing to pick from/,
    pickOfNumber: /takes an array .* not 3/,
    emptyRange: /randomInt\(5, 5\) has an empty range/,
    emptyRangeFromZero: /randomInt\(0\) has an empty range/,
    fraction: /needs safe integers/,
    percentage: /from 0 to 1, not 10/,
    runOfPromise: /run\(\) takes a function/,
  });
});

describe('invariant and log', () => {
  beforeEach(prepare);

  it('is a safety bug that no catch or finally sees', async () => {
    const bug = await findAndReplay(programs.swallowsInvariant);
    assert.deepEqual([bug.kind, bug.message], ['safety', 'The books do not balance']);
    assert.match(programs.lineOf(bug.place), /do not balance/);
    const inHandler = await findAndReplay(programs.swallowsInvariantInHandler);
    assert.deepEqual([inHandler.kind, inHandler.message], ['safety', 'Made only on failure']);
    assert.deepEqual(programs.seen, []);
  });

  it('puts each message into the story at its step and line', async () => {
    const { story } = await findAndReplay(programs.logs);
    const logs = story.entries.filter((entry) => entry.kind === 'log');
    assert.deepEqual(
      logs.map(({ step, text }) => [step, text]),
      [
        [0, "2 items in { cart: 'a' }"],
        [1, 'later'],
      ],
    );
    assert.match(programs.lineOf(logs[1].place), /log\('later'\)/);
  });

  it('leaves the messages out when output is dropped', async () => {
    const { bugs } = await search(programs.logs, {}, { output: 'drop' });
    assert.deepEqual(texts(bugs[0], 'log'), []);
  });
});
