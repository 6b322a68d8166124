import assert from 'node:assert/strict';
import { findAndReplay, importRewritten, pattern, search, searchInVain } from '../../../test/support/search.mjs';
import { Random } from '../../runtime/dist/index.js';
import { DistinctCounter } from '../dist/distinct.js';

const programs = await importRewritten(new URL('programs/orders.mjs', import.meta.url));

describe('a search', () => {
  it('warns of a test with one schedule, and runs it once unless told otherwise', async () => {
    const once = await searchInVain(programs.sleepers(1, 2));
    assert.deepEqual([once.iterations, once.exhausted], [1, true]);
    assert.match(once.warnings.join(), /only one schedule/);
    assert.equal((await searchInVain(programs.sleepers(1, 2), { iterations: 7 })).iterations, 7);
    assert.match((await searchInVain(programs.sequential)).warnings.join(), /only one schedule/);
    assert.deepEqual((await searchInVain(programs.sleepers(2, 1))).warnings, []);
    assert.deepEqual((await searchInVain(programs.keptInLine)).warnings, []);
  });

  it('goes on after a bug with explore, and tells each bug once', async () => {
    const report = await search(programs.hasTwoBugs, { explore: true, iterations: 300 });
    assert.deepEqual([report.iterations, report.bugs.length], [300, 2]);
    assert.ok(report.buggyIterations > 100 && report.buggyIterations < 250);
  });

  it('says that a failure does not repeat when a module keeps state', async () => {
    const { status, error, bugs } = await search(programs.leaksState);
    assert.deepEqual([status, error.kind, bugs[0].repeats], ['error', 'unrepeatable', false]);
  });

  it('gives right results to searches that overlap', async () => {
    const { buggy, fixed } = await pattern('stale-response');
    const reports = await Promise.all([search(fixed), search(buggy), search(fixed)]);
    assert.deepEqual(
      reports.map(({ status }) => status),
      ['passed', 'failed', 'passed'],
    );
  });

  it('counts distinct schedules exactly, and then closely', () => {
    const counter = new DistinctCounter();
    const add = (count) => {
      const random = new Random(1);
      for (let added = 0; added < count; added++) counter.add(random.below(2 ** 52) / 2 ** 52);
    };
    add(300_000);
    add(300_000);
    assert.deepEqual([counter.count, counter.estimated, counter.novelty < 0.01], [300_000, false, true]);
    add(2_000_000);
    assert.ok(counter.estimated && Math.abs(counter.count / 2_000_000 - 1) < 0.01);
  });
});

describe('shrinking', () => {
  it('leaves one departure of a long overtaking, and marks it in the story', async () => {
    const { buggy } = await pattern('long-overtake');
    const bug = await findAndReplay(buggy, { strategy: 'pos' });
    assert.equal(bug.departures, 1);
    assert.equal(bug.story.entries.filter((entry) => entry.departure).length, 1);
    assert.ok((await findAndReplay(buggy, { strategy: 'pos', shrink: false })).departures > 1);
  });

  it('prefers a certain bug to one that needs a slow call', async () => {
    const grades = async (shrink) => {
      const certain = new Set();
      for (let seed = 1; seed <= 6; seed++)
        certain.add((await findAndReplay(programs.failsInTwoWays, { seed, shrink })).certain);
      return certain;
    };
    assert.ok((await grades(false)).has(false));
    assert.deepEqual(await grades(true), new Set([true]));
  });
});
