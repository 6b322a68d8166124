// A warm `heddle test` on one small file, beside a Node process that does nothing.
import { heddle, node, project } from '../../test/support/project.mjs';
import { median, printTable, whole } from './support/measure.mjs';

const ROUNDS = 15;
const TEST = `async () => {
  const db = { async get(key) { return key; } };
  assert.deepEqual(await Promise.all([db.get(1), db.get(2)]), [1, 2]);
}`;

const cwd = project({
  'empty.js': '',
  'small.mjs': `import assert from 'node:assert/strict'; export const reads = ${TEST};`,
  'small.cjs': `const assert = require('node:assert/strict'); exports.reads = ${TEST};`,
});
// Reading extra certificates can double the time of an empty Node, which would flatter the ratio.
const options = { cwd, env: { NODE_EXTRA_CA_CERTS: undefined } };
const contenders = {
  'An empty `node`': () => node(['empty.js'], options),
  '`heddle test`, 1 iteration': () => heddle(['test', 'small.mjs', '-i', '1'], options),
  '`heddle test`, 1,000 iterations': () => heddle(['test', 'small.mjs'], options),
  'The same in CommonJS': () => heddle(['test', 'small.cjs'], options),
};

const times = Object.keys(contenders).map(() => []);
// The first round fills the cache, and is not counted.
for (let round = 0; round <= ROUNDS; round++) {
  for (const [index, run] of Object.values(contenders).entries()) {
    const started = performance.now();
    const { code, output } = await run();
    if (code !== 0) throw new Error(output);
    if (round > 0) times[index].push(performance.now() - started);
  }
}
printTable(
  ['Command', 'ms', '÷ an empty `node`'],
  Object.keys(contenders).map((name, index) => [
    name,
    whole(median(times[index])),
    median(times[index].map((ms, round) => ms / times[0][round])).toFixed(1),
  ]),
);
