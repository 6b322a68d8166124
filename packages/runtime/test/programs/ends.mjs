// Programs for the ways in which an iteration can end.
import assert from 'node:assert/strict';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const db = { async get() {} };

export const seen = { swallowed: 0, stale: 0 };

export function timerThrows() {
  setTimeout(() => null.field, 3_600_000);
}

export async function tickThrows() {
  process.nextTick(() => assert.fail('in a tick'));
  await sleep(1);
}

export async function rejectionGoesUnhandled() {
  const late = Promise.reject(new Error('nobody listens yet'));
  await sleep(1);
  await late.catch(() => {});
}

export async function listensForItsOwnErrors() {
  const caught = [];
  process.once('unhandledRejection', (error) => caught.push(error.message));
  process.once('uncaughtException', (error) => caught.push(error.message));
  Promise.reject(new Error('rejected'));
  setTimeout(() => assert.fail('thrown'), 1);
  await sleep(2);
  assert.deepEqual(caught, ['rejected', 'thrown']);
}

export async function goesOnAfterAnErrorInATick() {
  const log = [];
  process.once('uncaughtException', () => log.push('caught'));
  await new Promise((resolve) => {
    setImmediate(() => {
      process.nextTick(assert.fail);
      process.nextTick(() => setTimeout(resolve, 3_600_000, log.push('next tick')));
    });
  });
  assert.deepEqual(log, ['caught', 'next tick']);
}

export function exits() {
  try {
    process.exit(3);
  } catch {
    seen.swallowed++;
  }
}

export async function waitsBesideAnUnreferencedInterval() {
  setInterval(() => {}, 10).unref();
  await new Promise(() => {});
}

export async function pollsForEver() {
  for (;;) await sleep(10);
}

export async function pollsAStandInForEver() {
  while (!(await db.get()));
}

export async function spinsOnMicrotasks() {
  for (;;) await null;
}

export function spinsOnHandlers() {
  const again = () => Promise.resolve().then(again);
  return again();
}

export async function swallowsEverything() {
  async function spin() {
    for (;;) {
      try {
        await null;
      } catch {
        seen.swallowed++;
      } finally {
        // eslint-disable-next-line no-unsafe-finally
        continue;
      }
    }
  }
  await spin().catch(() => seen.swallowed++);
}

export async function leavesAPoller() {
  (async () => {
    for (;;) await sleep(5);
  })();
  setInterval(() => {}, 7);
  await Promise.all([db.get(), db.get()]);
}

export async function failsInLeftoverWork() {
  (async () => {
    for (let page = 0; page < 30; page++) await sleep(1);
    assert.fail('after the test had settled');
  })();
}

let wakeEarlierIteration;
export async function leavesAWaiterForTheNext() {
  wakeEarlierIteration?.();
  const woken = new Promise((resolve) => (wakeEarlierIteration = resolve));
  woken.then(() => seen.stale++);
  (async () => {
    try {
      await woken;
      seen.stale++;
    } finally {
      seen.stale++;
    }
  })();
  await sleep(1);
}

export async function spinsUntilADistantTimer() {
  let done = false;
  setTimeout(() => (done = true), 60_000);
  while (!done) await new Promise(setImmediate);
}

export async function sleepsBesideAQuickInterval() {
  const handle = setInterval(() => {}, 10);
  await sleep(3_600_000);
  clearInterval(handle);
}

export async function callsAStandInVeryOften() {
  for (let row = 0; row < 60_000; row++) await db.get();
}

export function racesATimeout(calls, ms) {
  return async () => {
    let timedOut = false;
    const timer = setTimeout(() => (timedOut = true), ms);
    for (let call = 0; call < calls; call++) await db.get();
    clearTimeout(timer);
    assert.ok(!timedOut, 'timed out');
  };
}

export async function outlivesItsToken() {
  const expires = Date.now() + 50;
  await db.get();
  assert.ok(Date.now() < expires, 'the token has expired');
}

export async function formatsTomorrow() {
  await sleep(86_400_000);
  const days = new Intl.DateTimeFormat('en');
  assert.equal(days.format(), days.format(new Date()));
}

export async function needsARareRandomValue() {
  assert.ok(Math.random() < 0.9995, 'the top of the range');
}

export async function logs() {
  console.log('before %d', 1);
  await sleep(1);
  process.stdout.write('after\n');
  assert.fail('on purpose');
}
