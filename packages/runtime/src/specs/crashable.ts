import { type Activity, Scope } from '../activity.js';
import { current } from '../current.js';
import { Timing } from '../event.js';
import type { Extension } from '../extension.js';
import type { Iteration } from '../iteration.js';
import type { Place } from '../story.js';
import { callSite } from './call-site.js';
import { checkTask, start, taskFor } from './run.js';
import { promised, Turn, within } from './turn.js';

/** How a task that may crash has ended. */
export type TaskEnd<T> = { crashed: false; value: T } | { crashed: true; value?: undefined };

/**
 * Starts `work` at once, as a task that Heddle may crash after any step until it ends. A crash is a killed process: the
 * task and all that it started stop where they are, and no `catch` or `finally` runs. In production nothing crashes.
 */
export function crashable<T>(work: () => T, name?: string): Promise<TaskEnd<Awaited<T>>> {
  checkTask(crashable, work, name);
  const { iteration } = current;
  if (iteration === null) return promised(work).then((value) => ({ crashed: false, value }));

  const { running } = iteration.extension(Crashes);
  const caller = current.activity;
  const activity = taskFor(work, name);
  const scope = (activity.scope = new Scope(caller.scope));
  return new Promise((resolve, reject) => {
    const victim: Victim = {
      activity,
      scope,
      callerScope: caller.scope,
      place: iteration.recorder?.placeOf(callSite(crashable)),
      onCrash: () => resolve({ crashed: true }),
    };
    running.add(victim);
    // A crashed task's promise may still settle, if it is one that it got from elsewhere.
    start(crashable, iteration, activity, work).then(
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
    within(iteration.event ?? iteration.root, () => {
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
    for (const event of [...iteration.queue.enabled]) if (event.scope?.crashed) iteration.queue.remove(event);
    iteration.recorder?.note({ kind: 'fault', by: activity, text: 'crashes', place, departure: 'injected crash' });
    const turn = new Turn('a crash is noticed', () => 'notices the crash');
    const event = within(activity, () => iteration.post(Timing.Ready, turn));
    event.scope = victim.callerScope;
    event.task = activity.parent!.task;
    event.place = place;
    void turn.comes.then(victim.onCrash);
  }
}
