// A release check that is too long for npm test: the corpus and the samples, on many seeds and under every strategy.
import { join } from 'node:path';
import { installAndBuild, installFixtures, root } from './setup.mjs';

installAndBuild();
installFixtures();
const { STRATEGY_NAMES } = await import('../packages/explorer/dist/index.js');
const { heddle, project } = await import('../test/support/project.mjs');

const cwd = join(root, 'fixtures');
const IN_MEMORY = ['corpus/patterns/*.mjs', 'corpus/libraries/*.mjs'];
const IO = ['corpus/io/*.mjs'];
const SAMPLES = ['samples/*/test.ts'];

/** Each test must end with `status`, and each bug must replay with its message. */
async function expect(status, files, ...flags) {
  const args = ['test', ...files, ...flags.map(String)];
  const { json } = await heddle([...args, '--json', '--out-dir', project()], { cwd });
  const wrong = [...(json.errors ?? [])];
  for (const test of json.tests) {
    const [bug] = test.bugs;
    if (test.status !== status)
      wrong.push(`${test.file} › ${test.name}: ${test.status} ${test.error?.message ?? bug?.message ?? ''}`);
    else if (bug !== undefined) {
      const again = (await heddle(['replay', bug.trace, '--json'], { cwd })).json.tests[0]?.bugs[0];
      if (again?.message !== bug.message) wrong.push(`${test.file} › ${test.name}: the replay gave ${again?.message}`);
    }
  }
  console.log(`${wrong.length === 0 ? 'ok  ' : 'FAIL'} ${json.tests.length} tests: heddle ${args.join(' ')}`);
  for (const line of wrong) console.log(`     ${line}`);
  if (wrong.length > 0) process.exitCode = 1;
}

for (const seed of [1, 2, 3, 4, 5]) {
  await expect('failed', [...IN_MEMORY, ...IO], '-m', 'buggy', '-i', 1000, '--seed', seed);
  await expect('passed', IN_MEMORY, '-m', 'fixed', '-i', 5000, '--seed', seed);
  await expect('passed', ['corpus/guarantees.mjs'], '--seed', seed);
  await expect('passed', ['corpus/guarantees.mjs'], '--exact', '--seed', seed);
  await expect('failed', ['corpus/possible.mjs'], '--exact', '--seed', seed);
  await expect('failed', SAMPLES, '-m', 'buggy', '-i', 10_000, '--seed', seed);
}
await expect('passed', SAMPLES, '-m', 'fixed', '-i', 10_000, '--seed', 1);
await expect('passed', IO, '-m', 'fixed', '-i', 1000, '--seed', 1);
for (const strategy of STRATEGY_NAMES) {
  await expect('passed', IN_MEMORY, '-m', 'fixed', '-i', 2000, '-s', strategy);
  await expect('passed', ['corpus/guarantees.mjs'], '-i', 2000, '-s', strategy);
  await expect('passed', [...IO, ...SAMPLES], '-m', 'fixed', '-i', 200, '-s', strategy);
}
