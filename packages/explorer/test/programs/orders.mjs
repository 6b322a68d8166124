// Programs whose schedules can be counted.
import assert from 'node:assert/strict';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const db = { async get() {} };

/** A test of `tasks` tasks that each take `steps` sleeps. It adds the order that it saw to `orders`. */
export function sleepers(tasks, steps, orders = []) {
  return async () => {
    let order = '';
    async function task(name) {
      for (let step = 0; step < steps; step++) {
        await sleep(10);
        order += name;
      }
    }
    await Promise.all([...'abcdefgh'.slice(0, tasks)].map(task));
    orders.push(order);
  };
}

export async function drawsARandomValue() {
  await Promise.all([sleep(1), sleep(Math.random())]);
}

export async function sequential() {
  await db.get();
  await db.get();
}

export async function keptInLine() {
  let last = Promise.resolve();
  await Promise.all([1, 2].map(() => (last = last.then(() => db.get()))));
}

/** Ends only if the other task gets a turn. */
export async function spinsUntilTheOtherRuns() {
  let done = false;
  async function spin() {
    while (!done) await db.get();
  }
  async function finish() {
    await db.get();
    done = true;
  }
  await Promise.all([spin(), finish()]);
}

/** Fails if the stand-in is slow, but also if Node lets the timer beat the immediate. */
export async function failsInTwoWays() {
  let fired = false;
  setTimeout(() => (fired = true), 1);
  await db.get();
  await new Promise(setImmediate);
  assert.ok(!fired);
}

export async function hasTwoBugs() {
  let first;
  await Promise.all(['a', 'b', 'c'].map((name) => sleep(1).then(() => (first ??= name))));
  assert.notEqual(first, 'b');
  assert.notEqual(first, 'c');
}

let runs = 0;
export async function leaksState() {
  await Promise.all([db.get(), db.get()]);
  assert.ok(++runs < 5, 'ran too often');
}
