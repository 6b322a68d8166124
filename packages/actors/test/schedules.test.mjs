import assert from 'node:assert/strict';
import { findAndReplay, search, searchInVain } from '../../../test/support/search.mjs';
import { rewritten } from './load.mjs';

describe('the schedule of actors', () => {
  let programs;
  before(async () => (programs = await rewritten('schedules.mjs')));

  it('reaches every order of three senders, and dfs knows when it has', async () => {
    const report = await searchInVain(programs.threeSenders, { strategy: 'dfs', iterations: 5000 });
    assert.ok(report.exhausted);
    assert.deepEqual([...programs.orders].sort(), ['abc', 'acb', 'bac', 'bca', 'cab', 'cba']);
  });

  it('lasts until the actors are idle, and no failure listener hides a bug', async () => {
    assert.equal((await findAndReplay(programs.failsAfterTheTestHasReturned)).message, 'late');
  });

  it('delays a stand-in that a handler awaits, and tells of shared state by name', async () => {
    const bug = await findAndReplay(programs.lostUpdate);
    assert.equal(bug.certain, false);
    const reads = bug.story.entries.filter(({ text }) => text === 'balance.get() gives 0');
    assert.deepEqual(reads.map(({ task }) => bug.story.tasks[task].name).sort(), ['Teller(1)', 'Teller(2)']);
  });

  it('takes no async handler for a stand-in', async () => {
    for (const seed of [1, 2, 3]) {
      assert.ok((await findAndReplay(programs.asyncHandlersRace, { seed, shrink: false })).certain);
    }
  });

  it('tells of each send and its receive under one number', async () => {
    const { story } = await findAndReplay(programs.asyncHandlersRace);
    const told = (kind) => story.entries.filter((entry) => entry.kind === kind);
    const sends = told('send').map(({ message, event, to }) => [message, event, story.tasks[to].name]);
    const receives = told('receive').map(({ message, event, task }) => [message, event, story.tasks[task].name]);
    assert.deepEqual(sends, [
      [1, 'run', 'a'],
      [2, 'run', 'b'],
    ]);
    assert.deepEqual(receives, sends.toReversed());
  });

  it('lets a timer overtake events within the latency, and not beyond', async () => {
    assert.equal((await findAndReplay(programs.tightTimeout)).message, 'timed out');
    await searchInVain(programs.generousTimeout, { iterations: 300 });
  });

  it('lets no onError swallow an invariant', async () => {
    const bug = await findAndReplay(programs.swallowedInvariant);
    assert.deepEqual([bug.kind, bug.message], ['safety', 'unlucky']);
  });

  it('names the actor, state and event of a receive that cannot end', async () => {
    const bug = await findAndReplay(programs.unanswered);
    assert.equal(bug.kind, 'deadlock');
    assert.match(
      bug.message,
      /^Client\(1\) in state 'asking', handling 'ask', waits for an event that cannot come\. It waits for 'answer' \(\w+\.mjs:\d+\)$/,
    );
  });

  it('sees that deadlock while a timer runs elsewhere', async () => {
    const bug = await findAndReplay(programs.unansweredWhileTicking, { maxSteps: 300, failOnMaxSteps: true });
    assert.equal(bug.kind, 'deadlock');
    assert.match(bug.message, /^Client\(2\) .* waits for an event that never comes/);
  });

  it('reports a handler that never ends as a deadlock, and an endless rally as a livelock', async () => {
    assert.match((await findAndReplay(programs.stuckHandler)).message, /^Script\(1\), while starting, is stuck/);
    assert.equal(
      (await findAndReplay(programs.endlessRally, { maxSteps: 300, failOnMaxSteps: true })).kind,
      'livelock',
    );
  });

  it('ends an iteration in which timers are left running, well before the step limit', async () => {
    for (const [name, test] of Object.entries(programs.leftRunning)) {
      const { steps, leftoverCuts } = await searchInVain(test, { iterations: 100 });
      assert.ok(steps.max < 3000 && leftoverCuts === 100, `${name}: ${steps.max} steps, ${leftoverCuts} cuts`);
    }
  });

  it('keeps timers running while a monitor is hot', async () => {
    assert.ok((await searchInVain(programs.coolsLate, { iterations: 20 })).steps.min >= 600);
    assert.equal((await findAndReplay(programs.neverCools, { livenessThreshold: 200 })).kind, 'liveness');
  });

  it('ends the actors of a crashed task, and delivers what they have sent', () =>
    searchInVain(programs.crashedCreator, { iterations: 300 }));

  it('refuses a runtime that was made outside the iteration', async () => {
    assert.match((await findAndReplay(programs.madeOutside)).message, /made outside the test/);
    const report = await search(programs.keptFromBefore, { iterations: 5 });
    assert.match(report.bugs[0].message, /left over from an earlier iteration/);
  });
});
