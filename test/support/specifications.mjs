// Programs that import Heddle, rewritten and loaded into the test process.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { findAndReplay, importRewritten } from './search.mjs';

/** Imports a rewritten copy of the module. The added `lineOf` gives the text of the line at a place in it. */
export async function importWithHeddle(url) {
  const resolved = (source) => source.replace(/from '(heddle.*)'/g, (_, name) => `from '${import.meta.resolve(name)}'`);
  const lines = readFileSync(url, 'utf8').split('\n');
  const lineOf = (place) => {
    assert.ok(place, 'There is no place');
    return lines[place.line - 1];
  };
  return { ...(await importRewritten(url, resolved)), lineOf };
}

/** The texts of a bug's entries of one kind. */
export function texts({ story }, kind) {
  return story.entries.filter((entry) => entry.kind === kind).map((entry) => entry.text);
}

/** Declares a test for each of the programs' `mistakes`: it gives its message, at the line that has its name. */
export function itNamesTheLineOf(getPrograms, messages) {
  for (const [name, message] of Object.entries(messages)) {
    it(`names the user's line for ${name}`, async () => {
      const { mistakes, lineOf } = getPrograms();
      const bug = await findAndReplay(mistakes[name]);
      assert.match(bug.message, message);
      assert.ok(lineOf(bug.place).includes(`${name}:`));
    });
  }
}
