import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { project } from '../../../../test/support/project.mjs';
import { findAndReplay, importRewritten } from '../../../../test/support/search.mjs';
import { importWithHeddle } from '../../../../test/support/specifications.mjs';

describe('a second copy of heddle/runtime, as in a bundle', () => {
  const folder = project();
  before(() => cpSync(new URL('../../dist', import.meta.url), folder, { recursive: true }));

  for (const [file, name] of [
    ['choices', 'losesAnUpdate'],
    ['choices', 'failsOnLargeValues'],
    ['choices', 'logs'],
    ['faults', 'retriesBlindly'],
    ['liveness', 'runsThreeJobs'],
  ]) {
    it(`gives the same story for ${name}`, async () => {
      const url = new URL(`programs/${file}.mjs`, import.meta.url);
      const copy = pathToFileURL(join(folder, 'entries/runtime.js'));
      const rowsOf = async (programs) => {
        const { story } = await findAndReplay(programs[name]);
        return story.entries.map(({ task, text, place }) => [story.tasks[task].name, text, place?.line]);
      };
      const withCopy = await importRewritten(url, (source) => source.replace('heddle/runtime', copy));
      assert.deepEqual(await rowsOf(withCopy), await rowsOf(await importWithHeddle(url)));
    });
  }
});
