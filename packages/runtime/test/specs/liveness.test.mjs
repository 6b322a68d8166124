import assert from 'node:assert/strict';
import { STRATEGY_NAMES } from '../../../explorer/dist/index.js';
import { findAndReplay, search, searchInVain } from '../../../../test/support/search.mjs';
import { importWithHeddle, texts } from '../../../../test/support/specifications.mjs';

let programs;
const prepare = async () => {
  programs ??= await importWithHeddle(new URL('programs/liveness.mjs', import.meta.url));
  programs.seen.length = 0;
};

describe('eventually', () => {
  beforeEach(prepare);

  it('reports a promise that never settles, with its step and line', async () => {
    const bug = await findAndReplay(programs.neverSettles);
    assert.equal(bug.kind, 'liveness');
    assert.equal(bug.message, 'The order ships: it has been pending since step 1, and nothing is left to run.');
    assert.match(programs.lineOf(bug.place), /eventually\(forever/);
  });

  it('reports liveness rather than deadlock when the test waits for the promise', async () => {
    assert.equal((await findAndReplay(programs.awaitsWhatNeverSettles)).kind, 'liveness');
  });

  it('reports a rejection, even one that is caught', async () => {
    const bug = await findAndReplay(programs.isRejected);
    assert.deepEqual(
      [bug.kind, bug.message],
      ['liveness', 'The order ships: it was rejected with RangeError: No stock'],
    );
  });

  it('waits for fifty sleeps after the test has returned, under every strategy', async () => {
    for (const strategy of STRATEGY_NAMES) {
      const { steps } = await searchInVain(programs.needsFiftySleeps, { strategy, iterations: 20 });
      assert.equal(steps.min, 50);
      await searchInVain(programs.needsFiftySleepsBesidePoller, { strategy, iterations: 5 });
    }
  });

  it('waits beyond the threshold for a distant timer', async () => {
    assert.equal((await searchInVain(programs.waitsAnHourBesideAHeartbeat, { iterations: 1 })).steps.max, 36_000);
  });

  it('gives a large test five times the steps of its natural order, unless a threshold is set', async () => {
    assert.equal((await searchInVain(programs.isLarge(false), { iterations: 11 })).iterations, 11);
    const messageOf = async (test, options) => (await search(test, { shrink: false, ...options })).bugs[0].message;
    assert.match(await messageOf(programs.isLarge(true)), /through 60,000 fair steps/);
    assert.match(await messageOf(programs.isLarge(true), { maxSteps: 50_000 }), /through 25,000 fair steps/);
    assert.match(await messageOf(programs.isLarge(false), { livenessThreshold: 10_000 }), /through 10,000 fair steps/);
    assert.match(await messageOf(programs.pollsInVain), /through 10,000 fair steps/);
  });

  it('follows leftover work for as long as something is owed', async () => {
    assert.equal((await findAndReplay(programs.outlastsTheDrain)).kind, 'liveness');
  });

  it('reports after the threshold of fair steps, and names what kept running', async () => {
    const bug = await findAndReplay(programs.pollsInVain, { livenessThreshold: 200 });
    assert.match(
      bug.message,
      /since step 0, through 200 fair steps\.\nWhat kept running: sleep\(10\) \(liveness\.mjs:\d+\)/,
    );
    assert.equal(bug.story.entries.at(-1).step, 200);
  });

  it('counts no step of an unfair schedule', async () => {
    for (const strategy of STRATEGY_NAMES) {
      await searchInVain(programs.canBeStarved, { strategy, iterations: 12, livenessThreshold: 100, maxSteps: 1000 });
    }
  });

  it('counts the steps of a busy wait only if no timer is left to end it', async () => {
    await searchInVain(programs.spins(5000), { iterations: 2 });
    const bug = await findAndReplay(programs.spins(undefined), { livenessThreshold: 300 });
    assert.match(bug.message, /through 300 fair steps/);
  });

  it('does not judge an iteration that is cut, unless told to', async () => {
    const report = await searchInVain(programs.needsFiftySleeps, { maxSteps: 20, iterations: 5 });
    assert.equal(report.stepLimitHits, 5);
    assert.equal((await findAndReplay(programs.pollsInVain, { maxSteps: 20, failOnMaxSteps: true })).kind, 'liveness');
  });

  it('lets go of a poller that owes something in each round', async () => {
    const report = await searchInVain(programs.pollerOwesInEachRound, { iterations: 30 });
    assert.deepEqual([report.stepLimitHits, report.leftoverCuts], [0, 30]);
  });

  it('lapses when its task crashes', async () => {
    const report = await searchInVain(programs.owesThenCrashes, { strategy: 'dfs' });
    assert.ok(report.exhausted && report.steps.min < report.steps.max);
  });

  it('refuses a function', async () => {
    const bug = await findAndReplay(programs.takesFunction);
    assert.match(bug.message, /takes a promise, not a function/);
    assert.match(programs.lineOf(bug.place), /takesFunction/);
  });
});

describe('Monitor', () => {
  beforeEach(prepare);

  it('is fresh in each iteration, and silent when all is well', async () => {
    await searchInVain(programs.runsTwoJobs, { iterations: 100 });
    await searchInVain(programs.leavesJobRunning, { iterations: 5 });
  });

  it('asserts over events, in a column of its own', async () => {
    const bug = await findAndReplay(programs.runsThreeJobs);
    assert.deepEqual([bug.kind, bug.message], ['safety', 'At most two jobs run at once']);
    assert.deepEqual(texts(bug, 'state'), ['sees begun, enters busy (hot)', 'sees begun', 'sees begun']);
    assert.equal(bug.story.tasks[bug.story.entries.at(-1).task].type, 'Jobs');
  });

  it('turns an error in a handler into a safety bug that the sender cannot catch', async () => {
    const bug = await findAndReplay(programs.throwsInHandler);
    assert.deepEqual([bug.kind, bug.message, programs.seen], ['safety', 'Out of order', []]);
    assert.match(programs.lineOf(bug.place), /Out of order/);
  });

  it('runs exit, do and entry in that order', async () => {
    await searchInVain(programs.ordersItsActions);
    assert.deepEqual(programs.seen, ['enter a -', 'exit a -', 'do go', 'exit b -', 'enter c go', 'any other']);
  });

  it('must not end hot, under any strategy', async () => {
    const bug = await findAndReplay(programs.endsHot);
    assert.equal(bug.kind, 'liveness');
    assert.equal(bug.message, "Jobs is stuck in 'busy': it has been hot since step 1, and nothing is left to run.");
    assert.match(programs.lineOf(bug.place), /id: 7/);
    const unfair = await search(programs.endsHot, { strategy: 'prioritization', iterations: 5, explore: true });
    assert.equal(unfair.buggyIterations, 5);
  });

  it('must not stay hot, whatever events it handles there', async () => {
    const bug = await findAndReplay(programs.staysHot, { livenessThreshold: 50 });
    assert.match(bug.message, /hot since step 0, through 50 fair steps\.\nWhat kept running: 20 ms interval/);
  });

  it('owes from the start if its start state is hot', async () => {
    assert.match((await findAndReplay(programs.startsHot)).message, /Watcher is stuck in 'waiting'/);
  });

  it('starts counting anew after each cold state', async () => {
    const options = { livenessThreshold: 10, maxSteps: 100, failOnMaxSteps: true };
    assert.equal((await findAndReplay(programs.cyclesForEver, options)).kind, 'livelock');
    assert.equal((await searchInVain(programs.leavesPollerOfJobs, { iterations: 30 })).stepLimitHits, 0);
  });

  it('counts what it reaches', async () => {
    const { coverage } = await searchInVain(programs.leavesJobRunning, { coverage: 'activity' });
    assert.deepEqual(coverage[0].transitions, [
      { from: 'idle', event: 'begun', to: 'busy', count: 1 },
      { from: 'busy', event: 'ended', to: 'idle', count: 1 },
    ]);
  });

  it('names the line that sent an event which it does not handle', async () => {
    const bug = await findAndReplay(programs.sendsUnhandledEvent);
    assert.match(bug.message, /^Jobs cannot handle 'ended' in the state 'idle'/);
    assert.match(programs.lineOf(bug.place), /Jobs\.observe\({ type: 'ended' }\)/);
    assert.deepEqual(programs.seen, []);
  });

  for (const [name, [message, line]] of Object.entries({
    noStart: [/Watcher has no start state/, /class Watcher/],
    unknownTarget: [/goes on 'x' to the unknown state 'b'\. Its states are 'a'/, /class Watcher/],
    unknownGoto: [/goes to the unknown state 'b'/, /this\.goto/],
    twoGotos: [/calls goto\(\) twice/, /this\.goto/],
    circle: [/go round in a circle/, /Watcher\.start/],
    asyncAction: [/has an async action/, /Watcher\.observe/],
    noEvent: [/Jobs\.observe\(\) takes an event/, /noEvent/],
  })) {
    it(`names the user's line for ${name}`, async () => {
      const bug = await findAndReplay(programs.mistakes[name]);
      assert.equal(bug.kind, 'exception');
      assert.match(bug.message, message);
      assert.match(programs.lineOf(bug.place), line);
      assert.deepEqual(programs.seen, []);
    });
  }
});
