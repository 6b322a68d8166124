// Schedules a second, beside other ways to run the same work.
import { loadHeddle, printTable, whole } from './support/measure.mjs';
import { medianOver, serveTurns, takeTurns } from './support/turns.mjs';

const SHAPES = [
  [2, 3],
  [5, 10],
  [50, 20],
];
const TURNS = { warmUp: 8, rounds: 25 };
const SECONDS = 0.1;

/** A turn that tells how many schedules `batch`, which runs `size` of them, gets through in a second. */
function rate(size, batch) {
  return async () => {
    const started = process.hrtime.bigint();
    const elapsed = () => Number(process.hrtime.bigint() - started) / 1e9;
    let count = 0;
    for (; elapsed() < SECONDS; count += size) await batch();
    return count / elapsed();
  };
}

function repeated(size, run) {
  return rate(size, async () => {
    for (let count = 0; count < size; count++) await run();
  });
}

/**
 * fast-check has several ways to wait. `drive` gets the scheduler and the work's promise. The deprecated `waitAll` is
 * shown apart: it does not wait for microtasks, so it is quick, but loses a task that takes a few more of them.
 */
function fastCheck(drive) {
  return async (tasks, calls, size) => {
    const { default: fc } = await import('fast-check');
    const { work } = await import('./support/work.mjs');
    const property = fc.asyncProperty(fc.scheduler(), async (scheduler) => {
      await drive(
        scheduler,
        work(tasks, calls, () => scheduler.schedule(Promise.resolve())),
      );
    });
    return rate(size, () => fc.assert(property, { numRuns: size }));
  };
}

const CONTENDERS = {
  async heddle(tasks, calls) {
    const search = await loadHeddle();
    const { work, sleep } = await import('./support/work.mjs');
    const test = () => work(tasks, calls, sleep);
    return async () => {
      const { iterations, seconds } = await search(test, { timeout: SECONDS });
      return iterations / seconds;
    };
  },
  waitFor: fastCheck((scheduler, done) => scheduler.waitFor(done)),
  waitIdle: fastCheck((scheduler, done) => scheduler.waitIdle().then(() => done)),
  waitAll: fastCheck((scheduler, done) => scheduler.waitAll().then(() => done)),
  async fakeTimers(tasks, calls, size) {
    const { default: FakeTimers } = await import('@sinonjs/fake-timers');
    const { work, sleep } = await import('./support/work.mjs');
    const clock = FakeTimers.install({ toFake: ['setTimeout'], loopLimit: 1e6 });
    return repeated(size, () => Promise.all([work(tasks, calls, sleep), clock.runAllAsync()]));
  },
  async bare(tasks, calls, size) {
    const run = (await import('./support/bare-queue.mjs')).bareQueue(tasks, calls);
    return rate(size, () => run(size));
  },
  async limit(tasks, calls, size) {
    const { work } = await import('./support/work.mjs');
    const atOnce = () => new Promise((resolve) => resolve());
    return repeated(size, () => work(tasks, calls, atOnce));
  },
};

const RATES = {
  Heddle: (round) => round.heddle,
  'fast-check': (round) => Math.max(round.waitFor, round.waitIdle),
  '`waitAll`': (round) => round.waitAll,
  'fake-timers': (round) => round.fakeTimers,
  'Bare queue': (round) => round.bare,
  'No scheduler': (round) => round.limit,
};
const RATIOS = [
  ['Heddle', 'fast-check'],
  ['Heddle', '`waitAll`'],
  ['Bare queue', '`waitAll`'],
];

const [name, tasks, calls] = process.argv.slice(2);
if (name !== undefined) {
  serveTurns(await CONTENDERS[name](Number(tasks), Number(calls), Math.ceil(10_000 / (tasks * calls))));
} else {
  const names = Object.keys(CONTENDERS);
  const rows = [];
  for (const shape of SHAPES) {
    const contenders = names.map((each) => [each, ...shape]);
    const figures = await takeTurns(import.meta.url, contenders, TURNS);
    const rounds = figures.map((row) => Object.fromEntries(names.map((each, index) => [each, row[index]])));
    rows.push([
      shape.join('×'),
      ...Object.values(RATES).map((rateIn) => whole(medianOver(rounds, rateIn))),
      ...RATIOS.map(([a, b]) => medianOver(rounds, (round) => RATES[a](round) / RATES[b](round)).toFixed(1)),
    ]);
  }
  printTable(['Tasks × calls', ...Object.keys(RATES), ...RATIOS.map((pair) => pair.join(' ÷ '))], rows);
}
