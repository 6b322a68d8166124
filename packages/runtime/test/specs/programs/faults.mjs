import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { crashable, interleave, run, slow } from 'heddle/runtime';

export const seen = [];
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

class Bank {
  #charges = new Map();

  get total() {
    return [...this.#charges.values()].reduce((sum, amount) => sum + amount, 0);
  }

  async charge(amount, key = this.#charges.size) {
    this.#charges.set(key, amount);
  }
}

async function chargeWithRetry(...args) {
  const bank = slow(new Bank(), { faults: 1 });
  try {
    await bank.charge(...args);
  } catch {
    await bank.charge(...args);
  }
  assert.equal(bank.total, 10);
}

export const retriesBlindly = () => chargeWithRetry(10);
export const retriesWithKey = () => chargeWithRetry(10, 'order-1');

export async function doesNotExpectFaults() {
  await slow(new Bank(), { faults: 1, name: 'bank' }).charge(5);
}

let effects = 0;
const shared = slow(() => ++effects, { faults: 2 });

export async function countsFaults() {
  let outcomes = '';
  for (let call = 0; call < 3; call++) {
    const before = effects;
    outcomes += await shared().then(
      () => '.',
      () => (effects === before ? 'b' : 'a'),
    );
  }
  seen.push(outcomes);
}

export class Busy extends Error {}

export const failsWith = (error) => () =>
  slow({ get() {} }, { faults: 1, error })
    .get('k')
    .catch((thrown) => seen.push(thrown));

export const callsTwice = (get) => async () => {
  const log = [];
  const remote = slow({ get: get(log) });
  await Promise.all([1, 2].map((id) => remote.get(id).then(() => log.push(`answer${id}`))));
  seen.push(log.join());
};
export const syncFake = (log) => (id) => void log.push(`effect${id}`);
export const asyncFake = (log) => async (id) => void log.push(`effect${id}`);

export const racesTimeout = (ms) => async () => {
  const remote = slow(() => 'answer');
  const timeout = sleep(ms).then(() => 'timeout');
  assert.equal(await Promise.race([remote().then(remote), timeout]), 'answer');
};

export async function keepsTheFakeUsable() {
  class Queue extends EventEmitter {
    #items = [];
    limit = 1;
    get size() {
      return this.#items.length;
    }
    set first(item) {
      this.#items[0] = item;
    }
    #isFull() {
      return this.size >= this.limit;
    }
    push(item) {
      if (this.#isFull()) throw new RangeError('Full');
      this.emit('pushed', item);
      return this.#items.push(item);
    }
    async pushLater(item) {
      await sleep(500);
      return this.push(item);
    }
    *[Symbol.iterator]() {
      yield* this.#items;
    }
  }
  const queue = slow(new Queue());
  const heard = [];
  assert.ok(queue.on('pushed', (item) => heard.push(item)) instanceof Queue);
  const { push } = queue;
  assert.equal(await push('a'), 1);
  await assert.rejects(queue.push('b'), RangeError);
  queue.limit = 2;
  assert.equal(await queue.pushLater('c'), 2);
  queue.first = 'z';
  assert.deepEqual([queue.size, [...queue], heard], [2, ['z', 'c'], ['a', 'c']]);
  assert.ok(queue instanceof Queue && queue.push === push && 'limit' in queue);

  assert.equal(await slow(Object.freeze({ twice: (n) => 2 * n })).twice(2), 4);
  assert.equal(await { ...slow({ one: () => 1 }) }.one().then(String), '1');
  assert.equal(await slow(new Map([['k', 'v']])).get('k'), 'v');
  assert.equal(await slow(Math.max).call(null, 1, 2), 2);
}

export const mistakes = {
  primitive: () => slow(3),
  promise: () => slow(Promise.resolve()),
  typo: () => slow({}, { fault: 1 }),
  rate: () => slow({}, { faults: 0.1 }),
};

export async function crashesAnywhere() {
  let steps = '';
  const end = await crashable(async () => {
    try {
      for (const step of 'abc') {
        steps += step;
        await interleave();
      }
      return 'done';
    } catch {
      steps += ' catch';
    } finally {
      steps += ' finally';
    }
  });
  await sleep(1000);
  seen.push(`${steps}: ${end.crashed ? 'crashed' : end.value}`);
}

export async function crashesWithChildren() {
  let ticks = 0;
  let wake;
  const signal = new Promise((resolve) => (wake = resolve));
  const { crashed } = await crashable(async () => {
    const interval = setInterval(() => ticks++, 30);
    signal.then(() => ticks++);
    run(async () => {
      await signal;
      ticks++;
    });
    await sleep(100);
    clearInterval(interval);
  });
  const before = ticks;
  wake();
  await sleep(1000);
  assert.equal(ticks - before, crashed ? 0 : 2);
  seen.push(crashed);
}

export async function crashesDuringCall() {
  let state = 'untouched';
  const service = slow(async () => {
    state = 'half done';
    await sleep(10);
    state = 'done';
  });
  const { crashed } = await crashable(service);
  const atCrash = state;
  await sleep(1000);
  if (crashed) seen.push(`${atCrash}, then ${state}`);
}

export async function failsIfCrashedLate() {
  let written = 0;
  await crashable(async () => {
    for (; written < 120; written++) await sleep(1);
  }, 'writer');
  assert.notEqual(written, 100);
}

export const passesErrorsOn = () =>
  assert.rejects(
    crashable(() => assert.fail('expected')),
    /expected/,
  );
