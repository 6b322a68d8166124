import assert from 'node:assert/strict';
import { findAndReplay, importRewritten, pattern, search, searchInVain } from '../../../test/support/search.mjs';

const ends = await importRewritten(new URL('programs/ends.mjs', import.meta.url));
const LOW_LIMIT = { maxSteps: 200, failOnMaxSteps: true };

describe('bug kinds', () => {
  for (const [name, kind, message, options] of [
    ['timerThrows', 'exception', /^TypeError: Cannot read properties of null/],
    ['tickThrows', 'assertion', /^in a tick$/],
    ['rejectionGoesUnhandled', 'unhandled-rejection', /^nobody listens yet$/],
    ['exits', 'exception', /^process\.exit\(3\) was called$/],
    ['failsInLeftoverWork', 'unhandled-rejection', /^after the test had settled$/],
    ['waitsBesideAnUnreferencedInterval', 'deadlock', /new Promise/, LOW_LIMIT],
    ['pollsForEver', 'livelock', /after 100,000 steps/],
    ['pollsAStandInForEver', 'livelock', /never ends/, LOW_LIMIT],
    ['spinsOnMicrotasks', 'livelock', /microtask queue/, LOW_LIMIT],
    ['spinsOnHandlers', 'livelock', /microtask queue/, LOW_LIMIT],
  ]) {
    it(`${name} is a certain ${kind}`, async () => {
      const bug = await findAndReplay(ends[name], options);
      assert.deepEqual([bug.kind, bug.certain, bug.departures], [kind, true, 0]);
      assert.match(bug.message, message);
      assert.ok(JSON.stringify(bug).length < 200_000, 'even an endless iteration has a short report');
    });
  }

  it('names both waiting lines when two transfers deadlock, and who waits for them', async () => {
    const { kind, story } = await findAndReplay((await pattern('lock-order')).buggy);
    assert.equal(kind, 'deadlock');
    const waits = story.waits.map(({ task, text, place, on }) => [
      story.tasks[task].name,
      text.slice(0, 13),
      place.line,
      on.length,
    ]);
    assert.deepEqual(waits.sort(), [
      ['test', 'Promise.all([', 31, 2],
      ["transfer('ann', 'bob', 0)", 'locks[second]', 26, 0],
      ["transfer('bob', 'ann', 4)", 'locks[second]', 26, 0],
    ]);
  });

  it('leaves an error to a listener that the test has added', async () => {
    await searchInVain(ends.listensForItsOwnErrors, { iterations: 20 });
    await searchInVain(ends.goesOnAfterAnErrorInATick, { iterations: 200 });
  });
});

describe('the end of an iteration', () => {
  it('cannot be swallowed by catch, finally or .catch()', async () => {
    const report = await searchInVain(ends.swallowsEverything, { maxSteps: 10, iterations: 3 });
    assert.deepEqual([report.stepLimitHits, ends.seen.swallowed], [3, 0]);
    assert.match(report.warnings.join(), /3 of 3 iterations were cut/);
  });

  it('is a cut, not a livelock, at an explicit limit or under an unfair strategy', async () => {
    const report = await searchInVain(ends.pollsForEver, { maxSteps: 50, iterations: 5 });
    assert.deepEqual([report.stepLimitHits, report.steps.max, report.exhausted], [5, 50, false]);
  });

  it('comes soon although pollers are left running', async () => {
    const report = await searchInVain(ends.leavesAPoller);
    assert.deepEqual([report.leftoverCuts, report.stepLimitHits], [1000, 0]);
    assert.ok(report.steps.mean < 50, `${report.steps.mean} steps`);
  });

  it('is final: nothing from one iteration runs in the next', async () => {
    await searchInVain(ends.leavesAWaiterForTheNext, { iterations: 5 });
    assert.equal(ends.seen.stale, 0);
  });

  it('does not come before a distant timer that is within reach', async () => {
    const { steps } = await searchInVain(ends.sleepsBesideAQuickInterval, { iterations: 1 });
    assert.equal(steps.max, 360_000);
  });

  it('does not come early for a long test whose stand-ins are delayed', async () => {
    assert.equal((await searchInVain(ends.callsAStandInVeryOften, { iterations: 4 })).stepLimitHits, 0);
  });
});

describe('output', () => {
  it('goes into the story at its step, unless it is dropped', async () => {
    const logsOf = async (output) => {
      const { bugs } = await search(ends.logs, {}, { output });
      return bugs[0].story.entries.filter(({ kind }) => kind === 'log').map(({ step, text }) => [step, text]);
    };
    assert.deepEqual(await logsOf('capture'), [
      [0, 'before 1'],
      [1, 'after'],
    ]);
    assert.deepEqual(await logsOf('drop'), []);
  });
});
