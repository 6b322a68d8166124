import { type Activity, Scope } from '../../activity.js';
import { current } from '../../current.js';
import { Timing } from '../../event.js';
import type { Extension } from '../../extension.js';
import type { Iteration } from '../../iteration.js';
import type { Place } from '../../story.js';
import type { TaskEnd } from '../tasks.js';
import { callPlace } from './call-site.js';
import { start, taskFor } from './tasks.js';
import { Turn, within } from './turn.js';

export function crashable<T>(
  iteration: Iteration,
  api: object,
  work: () => T,
  name: string | undefined,
): Promise<TaskEnd<Awaited<T>>> {
  const { running } = iteration.extension(Crashes);
  const caller = current.activity;
  const activity = taskFor(work, name);
  const scope = (activity.scope = new Scope(caller.scope));
  return new Promise((resolve, reject) => {
    const victim: Victim = {
      activity,
      scope,
      callerScope: caller.scope,
      place: iteration.recorder === null ? undefined : callPlace(api),
      onCrash: () => resolve({ crashed: true }),
    };
    running.add(victim);
    // A crashed task's promise may still settle, if it is one that it got from elsewhere.
    start(iteration, api, activity, work).then(
      (value) => running.delete(victim) && resolve({ crashed: false, value }),
      (error) => running.delete(victim) && reject(error),
    );
  });
}

interface Victim {
  activity: Activity;
  scope: Scope;
  callerScope: Scope | null;
  place: Place | undefined;
  onCrash(): void;
}

/** The tasks of one iteration that may crash. */
class Crashes implements Extension {
  readonly running = new Set<Victim>();
  private offeredAfter = -1;

  constructor(private readonly iteration: Iteration) {}

  betweenSteps(): void {
    const { iteration, running } = this;
    // A wait for the outside comes here again, any number of times.
    if (running.size === 0 || this.offeredAfter === iteration.step) return;
    this.offeredAfter = iteration.step;
    // The choice is named after the step that it follows, which survives the shrinking of other decisions.
    within(iteration.stepActivity, () => {
      for (const victim of running) {
        if (victim.scope.crashed) running.delete(victim);
        else if (iteration.choose('fault', 2) === 1) this.crash(victim);
      }
    });
  }

  private crash(victim: Victim): void {
    const { iteration } = this;
    const { activity, place } = victim;
    this.running.delete(victim);
    victim.scope.crash();
    // They would be dropped in their turn, but till then each would be one more thing to choose from.
    const { queue } = iteration;
    for (const event of [...queue.candidates.enabled]) if (event.scope?.crashed) queue.remove(event);
    iteration.recorder?.note({ kind: 'fault', by: activity, text: 'crashes', place, departure: 'injected crash' });
    const turn = new Turn('a crash is noticed', () => 'notices the crash');
    const event = within(activity, () => iteration.post(Timing.Ready, turn));
    event.scope = victim.callerScope;
    event.task = activity.parent!.task;
    event.place = place;
    void turn.comes.then(victim.onCrash);
  }
}
