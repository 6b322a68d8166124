// Programs that import Heddle, rewritten and loaded into the test process.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { importRewritten } from './search.mjs';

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
