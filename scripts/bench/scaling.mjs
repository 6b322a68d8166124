// The cost of a step as the number of pending tasks grows, and memory as the number of iterations grows.
import { inFreshProcess, loadHeddle, printTable, whole } from './support/measure.mjs';
import { medianOver, serveTurns, takeTurns } from './support/turns.mjs';

const COUNTS = [100, 1000, 10_000];
const CALLS = 8;
const TURNS = { warmUp: 1, rounds: 3 };
const ITERATIONS = 1_000_000;

/** Whole turns of the portfolio, so that each size sees the same mix of strategies. */
const iterationsFor = (tasks) => 1 + 10 * Math.ceil(10_000 / tasks);

async function stepsOf(test, iterations) {
  const search = await loadHeddle();
  const pieces = await import('./support/work.mjs');
  return async () => {
    const { seconds, steps } = await search(() => test(pieces), { iterations });
    return (seconds * 1e9) / (iterations * steps.mean);
  };
}

/** Each makes a turn that tells the nanoseconds of a step. */
const CONTENDERS = {
  'All take steps': (tasks) => stepsOf(({ work, sleep }) => work(tasks, CALLS, sleep), iterationsFor(tasks)),
  '100 take steps': (tasks) =>
    stepsOf(({ work, sleep }) => {
      work(tasks - 100, 1, () => new Promise((resolve) => setTimeout(resolve, 3_600_000).unref()));
      return work(100, 100 * CALLS, sleep);
    }, 11),
  'One yields, the rest sleep': (tasks) =>
    stepsOf(({ work, longSleep, yielding }) => Promise.all([work(tasks - 1, 1, longSleep), yielding(1000)]), 21),
  async 'Bare queue'(tasks) {
    const run = (await import('./support/bare-queue.mjs')).bareQueue(tasks, CALLS);
    const iterations = iterationsFor(tasks);
    return async () => {
      const started = performance.now();
      await run(iterations);
      return ((performance.now() - started) * 1e6) / (iterations * tasks * CALLS);
    };
  },
};

async function memory() {
  const search = await loadHeddle();
  const { work, sleep } = await import('./support/work.mjs');
  const samples = [];
  let count = 0;
  const test = () => {
    if (++count % 100_000 === 0) samples.push(process.memoryUsage.rss() / 2 ** 20);
    return work(5, 4, sleep);
  };
  const { distinctSchedules } = await search(test, { iterations: ITERATIONS });
  return { distinct: distinctSchedules, before: samples[0], after: Math.max(...samples) };
}

const [name, size] = process.argv.slice(2);
if (name === 'memory') console.log(JSON.stringify(await memory()));
else if (name !== undefined) serveTurns(await CONTENDERS[name](Number(size)));
else {
  const rows = [];
  for (const each of Object.keys(CONTENDERS)) {
    const contenders = COUNTS.map((count) => [each, count]);
    const rounds = await takeTurns(import.meta.url, contenders, TURNS);
    const costs = COUNTS.map((_, index) => whole(medianOver(rounds, (round) => round[index])));
    rows.push([each, ...costs, medianOver(rounds, (round) => round.at(-1) / round[0]).toFixed(1)]);
  }
  printTable(['Nanoseconds a step', ...COUNTS.map((count) => `${whole(count)} tasks`), '10,000 ÷ 100'], rows);
  const { distinct, before, after } = inFreshProcess(import.meta.url, ['memory']);
  console.log();
  printTable(
    ['Iterations', 'Distinct schedules', 'MB resident after 100,000', 'At most, later', 'Growth'],
    [[whole(ITERATIONS), whole(distinct), whole(before), whole(after), whole(after - before)]],
  );
}
