import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { importRewritten } from '../../../../test/support/search.mjs';

const RUNTIME = new URL('../../dist/entries/runtime.js', import.meta.url);

/** Imports a rewritten copy of a file in programs/. Its `lineOf` gives the text of the line at a place in it. */
export async function load(name) {
  const url = new URL(`programs/${name}.mjs`, import.meta.url);
  const resolved = (source) => source.replace("'heddle/runtime'", `'${RUNTIME}'`);
  const lines = readFileSync(url, 'utf8').split('\n');
  const lineOf = (place) => {
    assert.ok(place, 'There is no place');
    return lines[place.line - 1];
  };
  return { ...(await importRewritten(url, resolved)), lineOf };
}

export function texts({ story }, kind) {
  return story.entries.filter((entry) => entry.kind === kind).map((entry) => entry.text);
}
