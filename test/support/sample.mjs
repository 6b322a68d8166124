import assert from 'node:assert/strict';
import { heddle } from './project.mjs';

/** A sample's `fixed` must be silent, and its `buggy` must fail and replay with these phrases. Returns the bug. */
export async function checkSample(cwd, file, phrases) {
  const searched = await heddle(['test', file, '--seed', '1', '--json'], { cwd });
  assert.equal(searched.code, 1, searched.output);
  const [buggy, fixed] = ['buggy', 'fixed'].map((name) => searched.json.tests.find((test) => test.name === name));
  const [bug] = buggy.bugs;
  assert.deepEqual([fixed.status, fixed.warnings, bug.certain], ['passed', [], true]);
  const replayed = await heddle(['replay', bug.trace], { cwd });
  assert.equal(replayed.code, 1, replayed.output);
  for (const phrase of phrases) assert.match(replayed.stdout, phrase);
  return bug;
}
