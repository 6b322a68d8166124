import type { Activity } from '../activity.js';
import { current } from '../current.js';
import { Timing } from '../event.js';
import type { Iteration } from '../iteration.js';
import { callSite, misuse } from './call-site.js';
import { callActivity, promised, Turn, within } from './turn.js';

/**
 * Starts `work` as a task, and gives its result. Under test it starts at once or at any later step, and the report
 * calls it `name`. In production it starts at once.
 */
export function run<T>(work: () => T, name?: string): Promise<Awaited<T>> {
  checkTask(run, work, name);
  const { iteration } = current;
  if (iteration === null) return promised(work);
  const activity = taskFor(work, name);
  if (iteration.choose('value', 2) === 0) return start(run, iteration, activity, work);

  const turn = new Turn('a task starts', () => 'starts');
  const event = within(activity, () => iteration.post(Timing.Ready, turn));
  iteration.recorder?.note({
    kind: 'choice',
    by: activity,
    text: 'is held back by run()',
    place: event.place,
    departure: 'starts late',
  });
  return turn.comes.then(() => within(callActivity(activity.timesItsCall), () => promised(work))) as Promise<
    Awaited<T>
  >;
}

/** Under test, `await interleave()` lets any other task run first. In production it is a fulfilled promise. */
export function interleave(): Promise<void> {
  const { iteration } = current;
  if (iteration === null) return Promise.resolve();
  const turn = new Turn('interleave() ends');
  iteration.post(Timing.Ready, turn);
  return turn.comes;
}

export function checkTask(api: { name: string }, work: unknown, name: unknown): void {
  if (typeof work !== 'function') {
    throw misuse(api, new TypeError(`${api.name}() takes a function, as in ${api.name}(() => save(order)).`));
  }
  if (name !== undefined && typeof name !== 'string') {
    throw misuse(api, new TypeError(`The second argument of ${api.name}() is the task's name, a string.`));
  }
}

/** The origin of a new task. An async `work` with no `await` is the task's body, and so stands in for nothing. */
export function taskFor(work: () => unknown, name: string | undefined): Activity {
  const activity = callActivity(work.constructor.name === 'AsyncFunction');
  activity.beginTask(name ?? (work.name === '' ? undefined : `${work.name}()`));
  return activity;
}

/** Starts the task now. The user has called `api`. */
export function start<T>(api: object, { recorder }: Iteration, activity: Activity, work: () => T): Promise<Awaited<T>> {
  recorder?.note({ kind: 'start', by: activity, text: 'starts', place: recorder.placeOf(callSite(api)) });
  return within(activity, () => promised(work));
}
