import type { Activity } from '../../activity.js';
import { Timing } from '../../event.js';
import type { Iteration } from '../../iteration.js';
import { promised } from '../promised.js';
import { callPlace } from './call-site.js';
import { callActivity, Turn, within } from './turn.js';

export function run<T>(
  iteration: Iteration,
  api: object,
  work: () => T,
  name: string | undefined,
): Promise<Awaited<T>> {
  const activity = taskFor(work, name);
  if (iteration.choose('value', 2) === 0) return start(iteration, api, activity, work);

  const turn = new Turn('a task starts', () => 'starts');
  const event = within(activity, () => iteration.post(Timing.Ready, turn));
  if (iteration.recorder !== null) {
    const place = (event.place = callPlace(api));
    iteration.recorder.note({ kind: 'choice', by: activity, text: 'is held back', place, departure: 'starts late' });
  }
  const result = turn.comes.then(() => within(callActivity(activity.timesItsCall), () => promised(work)));
  return result as Promise<Awaited<T>>;
}

export function interleave(iteration: Iteration, api: object): Promise<void> {
  const turn = new Turn('interleave() ends');
  const event = iteration.post(Timing.Ready, turn);
  if (event.place !== undefined) event.place = callPlace(api);
  return turn.comes;
}

/** The origin of a new task. An async `work` with no `await` is the task's body, and so stands in for nothing. */
export function taskFor(work: () => unknown, name: string | undefined): Activity {
  const activity = callActivity(work.constructor.name === 'AsyncFunction');
  activity.beginTask(name ?? (work.name === '' ? undefined : `${work.name}()`));
  return activity;
}

/** Starts the task now. */
export function start<T>({ recorder }: Iteration, api: object, activity: Activity, work: () => T): Promise<Awaited<T>> {
  recorder?.note({ kind: 'start', by: activity, text: 'starts', place: callPlace(api) });
  return within(activity, () => promised(work));
}
