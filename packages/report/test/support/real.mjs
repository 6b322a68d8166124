// Real bugs, found by the real command.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { heddle, project, root } from '../../../../test/support/project.mjs';

export const fixture = (path) => readFileSync(join(root, 'fixtures', path), 'utf8');

/** Runs the `buggy` test of each file. `path(file, suffix)` is where a file of that test's bug is. */
export async function findBugs(files, args = [], env = {}) {
  const cwd = project(files);
  const command = ['test', ...Object.keys(files), '-m', 'buggy', '--seed', '1', '-i', '10000', '--json', ...args];
  const run = await heddle(command, { cwd, env });
  assert.equal(run.code, 1, run.output);
  const bug = (file) => run.json.tests.find((test) => test.file === file).bugs[0];
  const path = (file, suffix) => join(cwd, bug(file).trace.replace(/\.trace$/, suffix));
  return { cwd, run, bug, path, read: (file, suffix) => readFileSync(path(file, suffix), 'utf8') };
}
