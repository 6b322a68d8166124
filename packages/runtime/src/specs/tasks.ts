import { current } from '../current.js';
import { misuse } from './misuse.js';
import { promised } from './promised.js';

/**
 * Starts `work` as a task, and gives its result. Under test it starts at once or at any later step, and the report
 * calls it `name`. In production it starts at once.
 */
export function run<T>(work: () => T, name?: string): Promise<Awaited<T>> {
  checkTask(run, 'run', work, name);
  const { iteration } = current;
  return iteration === null ? promised(work) : iteration.specs.run(iteration, run, work, name);
}

/** Under test, `await interleave()` lets any other task run first. In production it is a fulfilled promise. */
export function interleave(): Promise<void> {
  const { iteration } = current;
  return iteration === null ? promised(() => {}) : iteration.specs.interleave(iteration, interleave);
}

/** How a task that may crash has ended. */
export type TaskEnd<T> = { crashed: false; value: T } | { crashed: true; value?: undefined };

/**
 * Starts `work` at once, as a task that Heddle may crash after any step until it ends. A crash is a killed process: the
 * task and all that it started stop where they are, and no `catch` or `finally` runs. In production nothing crashes.
 */
export function crashable<T>(work: () => T, name?: string): Promise<TaskEnd<Awaited<T>>> {
  checkTask(crashable, 'crashable', work, name);
  const { iteration } = current;
  if (iteration !== null) return iteration.specs.crashable(iteration, crashable, work, name);
  return promised(work).then((value) => ({ crashed: false, value }));
}

function checkTask(api: object, apiName: string, work: unknown, name: unknown): void {
  if (typeof work !== 'function') {
    throw misuse(api, new TypeError(`${apiName}() takes a function, as in ${apiName}(() => save(order)).`));
  }
  if (name !== undefined && typeof name !== 'string') {
    throw misuse(api, new TypeError(`The second argument of ${apiName}() is the task's name, a string.`));
  }
}
