// The cost of a step as the number of pending tasks grows, and memory as the number of iterations grows.
import { inFreshProcess, loadHeddle, median, printTable, whole } from './support/measure.mjs';

const CALLS = 8;
const ROUNDS = 3;

const [what, size] = process.argv.slice(2);
if (what === undefined) {
  const counts = [10, 100, 1000, 10_000];
  const rounds = Array.from({ length: ROUNDS }, () =>
    counts.map((count) => inFreshProcess(import.meta.url, ['step', count])),
  );
  const costs = counts.map((_, index) => median(rounds.map((round) => round[index])));
  printTable(
    ['Pending tasks', 'ns a step', '÷ the cost at 100'],
    counts.map((count, index) => [whole(count), whole(costs[index]), (costs[index] / costs[1]).toFixed(2)]),
  );
  const { distinct, before, after } = inFreshProcess(import.meta.url, ['memory', 1_000_000]);
  console.log();
  printTable(
    ['Iterations', 'Distinct schedules', 'MB resident after 100,000', 'At most, later', 'Growth'],
    [['1,000,000', whole(distinct), whole(before), whole(after), whole(after - before)]],
  );
} else {
  const search = await loadHeddle();
  const { work, sleep } = await import('./support/work.mjs');
  if (what === 'step') {
    const test = () => work(Number(size), CALLS, sleep);
    // Whole turns of the portfolio, so that each size sees the same mix of strategies.
    const iterations = 1 + 10 * Math.ceil(20_000 / size);
    await search(test, { iterations: Math.ceil(iterations / 4) });
    const { seconds, steps } = await search(test, { iterations });
    console.log((seconds * 1e9) / (iterations * steps.mean));
  } else {
    const samples = [];
    let count = 0;
    const test = () => {
      if (++count % 100_000 === 0) samples.push(process.memoryUsage.rss() / 2 ** 20);
      return work(5, 4, sleep);
    };
    const { distinctSchedules } = await search(test, { iterations: Number(size) });
    console.log(JSON.stringify({ distinct: distinctSchedules, before: samples[0], after: Math.max(...samples) }));
  }
}
