import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { chance, interleave, invariant, log, pick, randomInt, run } from 'heddle/runtime';

export const seen = [];

export async function racesItsTask() {
  let value = 0;
  const task = run(() => {
    value = 1;
  });
  assert.equal(value, 0);
  await task;
}

export async function losesAnUpdate() {
  let count = 0;
  const increment = async () => {
    const before = count;
    await interleave();
    count = before + 1;
  };
  await Promise.all([run(increment, 'left'), run(increment)]);
  assert.equal(count, 2);
}

export async function startsThreeTasks() {
  let order = '';
  await Promise.all([...'abc'].map((letter) => run(async () => void (order += letter))));
  seen.push(order);
}

export async function passesResultsOn() {
  const storage = new AsyncLocalStorage();
  assert.equal(await storage.run('request', () => run(() => storage.getStore())), 'request');
  const throwing = () => assert.fail('expected');
  await assert.rejects(run(throwing), /expected/);
}

export async function spinsUntilSet() {
  let done = false;
  setTimeout(() => (done = true), 3);
  while (!done) await interleave();
}

export function drawsValues() {
  seen.push([chance(), chance(0.1), randomInt(2), randomInt(-1, 2), pick(new Set('xy'))].join());
}

export function drawsCertainties() {
  assert.deepEqual([chance(0), chance(1), randomInt(4, 5), pick(['only'])], [false, true, 4, 'only']);
}

export function drawsRareValue() {
  seen.push(chance(0.1));
}

export function needsVeryRareValue() {
  assert.ok(!chance(1e-9));
}

export function failsOnLargeValues() {
  const values = [chance(), randomInt(10, 1000), pick(['a', 'b', 'c', 'd']), randomInt(50)];
  assert.ok(values[1] < 300 || values[2] < 'c', values.join());
}

export async function loopsUntilLucky() {
  while (!chance()) await interleave();
  const ids = new Set();
  while (ids.size < 5) ids.add(randomInt(100));
}

export const mistakes = {
  emptyPick: () => pick([]),
  pickOfNumber: () => pick(3),
  emptyRange: () => randomInt(5, 5),
  emptyRangeFromZero: () => randomInt(0),
  fraction: () => randomInt(1.5),
  percentage: () => chance(10),
  runOfPromise: () => run(Promise.resolve()),
};

export async function swallowsInvariant() {
  try {
    await interleave();
    invariant(false, 'The books do not balance');
  } catch {
    seen.push('catch');
  } finally {
    seen.push('finally');
  }
}

export function swallowsInvariantInHandler() {
  const check = () => invariant(0, () => 'Made only on failure');
  return Promise.resolve()
    .then(check)
    .catch(() => seen.push('catch'));
}

export async function logs() {
  invariant(true, () => assert.fail('The message was made'));
  log('%d items in', 2, { cart: 'a' });
  await interleave();
  log('later');
  invariant(false);
}
