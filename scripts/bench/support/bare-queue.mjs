import { work } from './work.mjs';

const BATCH = 500;

/**
 * The least that a sound scheduler can do: resolve a random one of the pending promises, and let the microtasks run dry.
 * It has no clock, no strategy and no trace. Returns a function that runs so many schedules of the work.
 */
export function bareQueue(tasks, calls) {
  const pending = [];
  const mock = () => new Promise((resolve) => pending.push(resolve));

  function step() {
    if (pending.length === 0) work(tasks, calls, mock);
    const index = Math.floor(Math.random() * pending.length);
    const resolve = pending[index];
    pending[index] = pending[pending.length - 1];
    pending.pop();
    resolve();
    process._tickCallback();
  }

  return (schedules) =>
    new Promise((resolve) => {
      let left = schedules * tasks * calls;
      // Microtasks can be run only from outside one.
      setImmediate(function batch() {
        for (let count = 0; count < BATCH && left > 0; count++, left--) step();
        if (left > 0) setImmediate(batch);
        else resolve();
      });
    });
}
