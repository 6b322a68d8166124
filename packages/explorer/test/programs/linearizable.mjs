import { interleave, invariant, linearizable, Monitor, pick, slow } from 'heddle';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function cell() {
  let value = 0;
  return { get: async () => value, set: async (next) => void (value = next) };
}

function counter({ locks }) {
  const store = cell();
  let last = Promise.resolve();
  const increment = async () => store.set((await store.get()) + 1);
  return {
    increment: locks ? () => (last = last.then(increment)) : increment,
    get: () => store.get(),
  };
}

const counts = (options) => () =>
  linearizable({ create: () => counter(options), operations: { increment: [], get: [] } });
export const racyCounter = counts({ locks: false });
export const lockedCounter = counts({ locks: true });

/** Its results and arguments are objects that later calls change. */
function cart() {
  const items = [];
  return {
    async add(item) {
      await sleep(5);
      if (items.length === 2) throw new RangeError('The cart is full');
      items.push(item);
      item.count *= 2;
    },
    list: () => items,
  };
}

export const changesWhatItShares = () =>
  linearizable({ create: async () => cart(), operations: { add: (count) => [{ count }], list: [] }, callers: 2 });

const unreliable = (uncertain) => () =>
  linearizable({
    create: () => slow(cell(), { faults: 2 }),
    model: cell,
    operations: { get: [], set: (serial) => [serial] },
    uncertain,
  });
export const expectsNoFaults = unreliable(undefined);
export const expectsFaults = unreliable((error) => error.code === 'ECONNRESET');

const stamped = (equal) => () =>
  linearizable({
    create: () => ({ get: (key) => ({ key, stamp: 1 }) }),
    model: () => ({ get: (key) => ({ key }) }),
    operations: { get: () => [pick(['a', '日本'])] },
    equal,
  });
export const comparesAll = stamped(undefined);
export const comparesKeys = stamped(
  (actual, expected, operation) => operation === 'get' && actual.key === expected.key,
);

class CreatedOnce extends Monitor {
  count = 0;
  states = { any: { start: true, on: { created: () => invariant(++this.count === 1) } } };
}

export const isMonitored = () =>
  linearizable({
    create() {
      CreatedOnce.observe({ type: 'created' });
      return { wait: interleave };
    },
    operations: { wait: [] },
    callers: 2,
    calls: 1,
  });

const valid = { create: cell, operations: { get: [] } };
export const sized = (callers, calls) => () => linearizable({ ...valid, callers, calls });

export const mistakes = {
  noCreate: () => linearizable({ operations: { get: [] } }),
  noOperations: () => linearizable({ create: cell, operations: ['get'] }),
  typo: () => linearizable({ ...valid, caller: 2 }),
  oneCaller: () => linearizable({ ...valid, callers: 1 }),
  unknownMethod: () => linearizable({ ...valid, operations: { put: [] } }),
  modelLacksMethod: () => linearizable({ ...valid, model: () => ({}) }),
  bareArgument: () => linearizable({ ...valid, operations: { set: () => 1 } }),
};
