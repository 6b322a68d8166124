import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { project } from '../../../test/support/project.mjs';
import { findAndReplay, importRewritten, search, searchInVain } from '../../../test/support/search.mjs';
import plain from './programs/holds.mjs';

const { default: holds } = await importRewritten(new URL('programs/holds.mjs', import.meta.url));
const ends = await importRewritten(new URL('programs/ends.mjs', import.meta.url));

describe('what Node guarantees holds in every schedule', () => {
  for (const name of Object.keys(holds)) {
    it(name, async () => {
      await plain[name]();
      for (const exact of [false, true]) await searchInVain(holds[name], { exact, iterations: 150 });
    });
  }
});

describe('virtual time', () => {
  it('lets a stand-in lose against a timeout within the latency, and names it', async () => {
    const bug = await findAndReplay(ends.racesATimeout(1, 80));
    assert.equal(bug.certain, false);
    assert.match(bug.slow.join(), /^\S*ends\.mjs:5$/);
  });

  it('adds up the delays of successive calls', async () => {
    assert.equal((await findAndReplay(ends.racesATimeout(3, 250))).message, 'timed out');
    await searchInVain(ends.racesATimeout(3, 310));
  });

  it('fires a long timeout only if the latency is raised', async () => {
    await searchInVain(ends.racesATimeout(1, 5000));
    await findAndReplay(ends.racesATimeout(1, 5000), { latency: 6000 });
  });

  it('shows a slow stand-in on the clock, by the least time that fails', async () => {
    const bug = await findAndReplay(ends.outlivesItsToken);
    assert.equal(bug.story.entries.at(-1).time, 50);
    await searchInVain(ends.outlivesItsToken, { exact: true });
  });

  it('reaches a distant timer while immediates spin', async () => {
    const { steps } = await searchInVain(ends.spinsUntilADistantTimer, { iterations: 2 });
    assert.ok(steps.max < 40_000);
  });

  it('reaches Intl', async () => {
    await searchInVain(ends.formatsTomorrow, { iterations: 1 });
  });

  it('does not begin before the time that beforeIteration saw', async () => {
    let issued;
    const beforeIteration = () => void (issued = Date.now());
    const afterIteration = () => new Promise((resolve) => setTimeout(resolve, 2));
    const { status } = await search(
      () => assert.ok(Date.now() >= issued),
      { iterations: 4 },
      { beforeIteration, afterIteration },
    );
    assert.equal(status, 'passed');
  });

  it('leaves out a module that loads in the middle of a test', async () => {
    const file = join(project({ 'id.cjs': 'exports.id = Math.random();' }), 'id.cjs');
    const { exhausted } = await searchInVain(() => createRequire(import.meta.url)(file));
    assert.equal(exhausted, true);
  });

  it('favours the edges of a random range', async () => {
    for (const seed of [1, 2, 3]) assert.ok((await findAndReplay(ends.needsARareRandomValue, { seed })).certain);
  });
});
