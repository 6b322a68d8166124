// Iterations a second of `heddle test`, in one process and with --parallel, from the command's start to its exit.
import { availableParallelism } from 'node:os';
import { heddle, project } from '../../test/support/project.mjs';
import { median, printTable, whole } from './support/measure.mjs';

const ROUNDS = 3;
const SECONDS = 5;

const cwd = project({
  'work.mjs': `const call = () => new Promise((resolve) => setTimeout(resolve, 1));
    const task = async () => { for (let calls = 0; calls < 10; calls++) await call(); };
    export const work = () => Promise.all(Array.from({ length: 5 }, task));`,
});

async function rate(workers, seconds) {
  const started = performance.now();
  const { json } = await heddle(['test', 'work.mjs', '-t', `${seconds}`, '--parallel', `${workers}`, '--json'], {
    cwd,
  });
  return json.tests[0].iterations / ((performance.now() - started) / 1000);
}

await rate(1, 0.1);
const counts = [...new Set([1, 2, Math.min(8, availableParallelism())])];
const rates = counts.map(() => []);
for (let round = 0; round < ROUNDS; round++) {
  for (const [index, workers] of counts.entries()) rates[index].push(await rate(workers, SECONDS));
}
printTable(
  ['`--parallel`', 'Iterations a second', '÷ one process'],
  counts.map((workers, index) => [
    workers,
    whole(median(rates[index])),
    median(rates[index].map((each, round) => each / rates[0][round])).toFixed(2),
  ]),
);
