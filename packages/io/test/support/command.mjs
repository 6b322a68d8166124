import assert from 'node:assert/strict';
import { heddle, project } from '../../../../test/support/project.mjs';

/** Runs `heddle test` in `cwd`. Gives the exit code, and each test's report by its name. */
export async function searchIn(cwd, args, env) {
  const result = await heddle(['test', ...args.map(String), '--json', '--seed', '1', '--out-dir', project()], {
    cwd,
    env,
  });
  assert.deepEqual(result.json.errors ?? [], []);
  return {
    code: result.code,
    tests: Object.fromEntries(result.json.tests.map((test) => [test.name, test])),
    all: result.json.tests,
  };
}

/** Runs `heddle test` on one file with this text. */
export function searchText(text, args = [], files = {}) {
  return searchIn(project({ 'test.mjs': text, ...files }), ['test.mjs', ...args]);
}

export function assertPassed({ status, error, bugs }) {
  assert.equal(status, 'passed', (error ?? bugs[0])?.message);
}
