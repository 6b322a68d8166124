// The cost of a step as the number of pending tasks grows, and memory as the number of iterations grows.
import { inFreshProcess, loadHeddle, median, printTable, whole } from './support/measure.mjs';

const CALLS = 8;
const ROUNDS = 3;

const [what, size] = process.argv.slice(2);
if (what === undefined) {
  const counts = [100, 1000, 10_000];
  const costsOf = (how) => {
    const rounds = Array.from({ length: ROUNDS }, () =>
      counts.map((count) => inFreshProcess(import.meta.url, [how, count])),
    );
    const costs = counts.map((_, index) => median(rounds.map((round) => round[index])));
    return costs.map((cost) => [whole(cost), (cost / costs[0]).toFixed(1)]);
  };
  const [heddle, bare] = [costsOf('step'), costsOf('bare')];
  printTable(
    ['Pending tasks', 'Heddle, ns a step', '÷ at 100', 'A bare queue, ns a step', '÷ at 100'],
    counts.map((count, index) => [whole(count), ...heddle[index], ...bare[index]]),
  );
  const { distinct, before, after } = inFreshProcess(import.meta.url, ['memory', 1_000_000]);
  console.log();
  printTable(
    ['Iterations', 'Distinct schedules', 'MB resident after 100,000', 'At most, later', 'Growth'],
    [['1,000,000', whole(distinct), whole(before), whole(after), whole(after - before)]],
  );
} else if (what === 'bare') {
  // The least that any scheduler does: resolve a random one of the pending promises. It shows what memory alone costs.
  const { work } = await import('./support/work.mjs');
  const pending = [];
  const run = async (steps) => {
    for (let step = 0; step < steps; step++) {
      if (pending.length === 0) work(Number(size), CALLS, () => new Promise((resolve) => pending.push(resolve)));
      const index = Math.floor(Math.random() * pending.length);
      [pending[index], pending[pending.length - 1]] = [pending.at(-1), pending[index]];
      pending.pop()();
      await null;
    }
  };
  await run(400_000);
  const started = performance.now();
  await run(1_600_000);
  console.log(((performance.now() - started) * 1e6) / 1_600_000);
} else {
  const search = await loadHeddle();
  const { work, sleep } = await import('./support/work.mjs');
  if (what === 'step') {
    const test = () => work(Number(size), CALLS, sleep);
    // Whole turns of the portfolio, so that each size sees the same mix of strategies.
    const iterations = 1 + 10 * Math.ceil(10_000 / size);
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
