// Iterations a second of `heddle test`, in one process and with --parallel, over the time of the search.
import { availableParallelism } from 'node:os';
import { heddle, project } from '../../test/support/project.mjs';
import { mean, printTable, whole } from './support/measure.mjs';

const ROUNDS = 7;
const SECONDS = 4;

const cwd = project({
  'work.mjs': `const call = () => new Promise((resolve) => setTimeout(resolve, 1));
    const task = async () => { for (let calls = 0; calls < 10; calls++) await call(); };
    export const work = () => Promise.all(Array.from({ length: 5 }, task));`,
});

async function rate(workers, seconds) {
  const { json } = await heddle(['test', 'work.mjs', '-t', `${seconds}`, '--parallel', `${workers}`, '--json'], {
    cwd,
  });
  return json.tests[0].iterations / json.tests[0].seconds;
}

await rate(1, 0.1);
const counts = [...new Set([1, 2, Math.min(8, availableParallelism())])];
const rates = counts.map(() => []);
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, workers] of counts.entries()) rates[index].push(await rate(workers, SECONDS));
}
// Means, since a shared machine flips between two speeds, and a median would pick one of them.
const means = rates.map(mean);
printTable(
  ['`--parallel`', 'Iterations a second', '÷ one process'],
  counts.map((workers, index) => [workers, whole(means[index]), (means[index] / means[0]).toFixed(2)]),
);
