// Schedules a second, beside other ways to run the same work.
import { inFreshProcess, loadHeddle, median, printTable, whole } from './support/measure.mjs';

const SHAPES = [
  [2, 3],
  [5, 10],
  [50, 20],
];
const ROUNDS = 3;
const SECONDS = 0.7;

/** How often `batch`, which returns how many schedules it ran, gets through in a second, once it is warm. */
async function rate(batch) {
  let count, started;
  for (const seconds of [SECONDS / 2, SECONDS]) {
    started = process.hrtime.bigint();
    for (count = 0; Number(process.hrtime.bigint() - started) < seconds * 1e9;) count += await batch();
  }
  return count / (Number(process.hrtime.bigint() - started) / 1e9);
}

function repeated(times, run) {
  return async () => {
    for (let count = 0; count < times; count++) await run();
    return times;
  };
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
    return rate(() => fc.assert(property, { numRuns: size }).then(() => size));
  };
}

const CONTENDERS = {
  async heddle(tasks, calls) {
    const search = await loadHeddle();
    const { work, sleep } = await import('./support/work.mjs');
    const test = () => work(tasks, calls, sleep);
    await search(test, { timeout: SECONDS / 2 });
    const { iterations, seconds } = await search(test, { timeout: SECONDS });
    return iterations / seconds;
  },
  waitFor: fastCheck((scheduler, done) => scheduler.waitFor(done)),
  waitIdle: fastCheck((scheduler, done) => scheduler.waitIdle().then(() => done)),
  waitAll: fastCheck((scheduler, done) => scheduler.waitAll().then(() => done)),
  async fakeTimers(tasks, calls, size) {
    const { default: FakeTimers } = await import('@sinonjs/fake-timers');
    const { work, sleep } = await import('./support/work.mjs');
    const clock = FakeTimers.install({ toFake: ['setTimeout'], loopLimit: 1e6 });
    return rate(repeated(size, () => Promise.all([work(tasks, calls, sleep), clock.runAllAsync()])));
  },
  async limit(tasks, calls, size) {
    const { work } = await import('./support/work.mjs');
    const atOnce = () => new Promise((resolve) => resolve());
    return rate(repeated(size, () => work(tasks, calls, atOnce)));
  },
};

const [name, tasks, calls] = process.argv.slice(2);
if (name !== undefined) {
  console.log(await CONTENDERS[name](Number(tasks), Number(calls), Math.ceil(10_000 / (tasks * calls))));
} else {
  const rows = SHAPES.map((shape) => {
    // The contenders take turns, so that a drift in the machine's speed hits them alike.
    const rounds = Array.from({ length: ROUNDS }, () => {
      const rates = Object.keys(CONTENDERS).map((each) => [each, inFreshProcess(import.meta.url, [each, ...shape])]);
      return Object.fromEntries(rates);
    });
    const of = (each) => median(rounds.map((round) => round[each]));
    const supported = Math.max(of('waitFor'), of('waitIdle'));
    const rates = [of('heddle'), supported, of('waitAll'), of('fakeTimers'), of('limit')];
    const ratios = [of('heddle') / supported, of('heddle') / of('waitAll'), of('limit') / of('waitAll')];
    return [shape.join('×'), ...rates.map(whole), ...ratios.map((ratio) => ratio.toFixed(1))];
  });
  const rates = ['Heddle', 'fast-check', 'fast-check `waitAll`', 'fake-timers', 'No scheduler'];
  const ratios = ['Heddle ÷ fast-check', 'Heddle ÷ `waitAll`', 'No scheduler ÷ `waitAll`'];
  printTable(['Tasks × calls', ...rates, ...ratios], rows);
}
