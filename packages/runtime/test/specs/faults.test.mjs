import assert from 'node:assert/strict';
import { findAndReplay, searchInVain } from '../../../../test/support/search.mjs';
import { importWithHeddle, itNamesTheLineOf, texts } from '../../../../test/support/specifications.mjs';

let programs;
const prepare = async () => {
  programs ??= await importWithHeddle(new URL('programs/faults.mjs', import.meta.url));
};

/** What the test has noted in each of its schedules. */
async function outcomes(test) {
  programs.seen.length = 0;
  assert.equal((await searchInVain(test, { strategy: 'dfs' })).exhausted, true);
  return [...programs.seen];
}
const distinct = (items) => [...new Set(items)].sort();

describe('slow', () => {
  before(prepare);

  it('finds that a retried charge is made twice, and names the fault', async () => {
    const bug = await findAndReplay(programs.retriesBlindly, { exact: true });
    assert.match(bug.message, /20 !== 10/);
    assert.deepEqual([bug.certain, bug.departures], [true, 1]);
    assert.deepEqual(texts(bug, 'fault'), ['Bank.charge(10) fails after it took effect']);
    assert.equal((await searchInVain(programs.retriesWithKey, { strategy: 'dfs' })).exhausted, true);
  });

  it('blames the calling line for a fault that nothing catches', async () => {
    const bug = await findAndReplay(programs.doesNotExpectFaults);
    assert.deepEqual(texts(bug, 'fault'), ['bank.charge(5) fails before it takes effect']);
    assert.match(programs.lineOf(bug.place), /\.charge\(5\)/);
  });

  it('fails up to N calls in each iteration, before or after their effect', async () => {
    const all = [...'.ab'].flatMap((x) => [...'.ab'].flatMap((y) => [...'.ab'].map((z) => x + y + z)));
    assert.deepEqual(
      (await outcomes(programs.countsFaults)).sort(),
      all.filter((calls) => calls.includes('.')),
    );
  });

  it('rejects with the error of the user: an instance, a class, or what a function makes', async () => {
    const error = new Error('Down');
    assert.deepEqual(await outcomes(programs.failsWith(error)), [error, error]);
    assert.ok((await outcomes(programs.failsWith(programs.Busy)))[0] instanceof programs.Busy);
    assert.equal((await outcomes(programs.failsWith(undefined)))[0].code, 'ECONNRESET');
    assert.deepEqual(await outcomes(programs.failsWith((fault) => fault)), [
      { method: 'get', args: ['k'], tookEffect: false },
      { method: 'get', args: ['k'], tookEffect: true },
    ]);
  });

  it('reaches each order of effects and answers once, for a sync and an async fake alike', async () => {
    const orders = await outcomes(programs.callsTwice(programs.syncFake));
    assert.deepEqual([orders.length, distinct(orders).length], [6, 6]);
    assert.deepEqual(await outcomes(programs.callsTwice(programs.asyncFake)), orders);
  });

  it('takes up to the latency for each call, and no longer', async () => {
    await findAndReplay(programs.racesTimeout(150));
    await searchInVain(programs.racesTimeout(250));
    await findAndReplay(programs.racesTimeout(250), { latency: 200 });
  });

  it('keeps private fields, accessors, listeners and frozen objects working', async () => {
    await searchInVain(programs.keepsTheFakeUsable, { iterations: 5 });
    await programs.keepsTheFakeUsable();
  });

  itNamesTheLineOf(() => programs, {
    primitive: /an object or a function, not 3/,
    promise: /not the promise of one call/,
    typo: /no option 'fault'/,
    rate: /a whole number, not 0\.1/,
  });
});

describe('crashable', () => {
  before(prepare);

  it('crashes after any step or none, and runs no catch or finally', async () => {
    assert.deepEqual((await outcomes(programs.crashesAnywhere)).sort(), [
      'a: crashed',
      'ab: crashed',
      'abc finally: done',
      'abc: crashed',
    ]);
  });

  it('stops the timers, handlers and tasks that the task has started', async () => {
    programs.seen.length = 0;
    await searchInVain(programs.crashesWithChildren, { iterations: 300 });
    assert.deepEqual(distinct(programs.seen), [false, true]);
  });

  it('loses a request that is under way or lets it land, but never stops the service halfway', async () => {
    programs.seen.length = 0;
    await searchInVain(programs.crashesDuringCall, { iterations: 500 });
    assert.deepEqual(distinct(programs.seen), [
      'done, then done',
      'half done, then done',
      'untouched, then done',
      'untouched, then untouched',
    ]);
  });

  it('finds the one bad step late in a long task, and names the crash', async () => {
    const bug = await findAndReplay(programs.failsIfCrashedLate, { iterations: 10_000 });
    const crash = bug.story.entries.find((entry) => entry.kind === 'fault');
    assert.deepEqual([bug.story.tasks[crash.task].name, crash.text, crash.step], ['writer', 'crashes', 100]);
  });

  it("passes on the task's own error", async () => {
    await searchInVain(programs.passesErrorsOn);
  });
});
