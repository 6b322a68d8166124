import { Activity } from '../../activity.js';
import { current } from '../../current.js';
import type { Action } from '../../event.js';

/**
 * An event that only fulfils a promise. Whatever waits for that runs first in the event's step, and in its own async
 * context.
 */
export class Turn implements Action {
  private open!: () => void;
  readonly comes = new Promise<void>((resolve) => (this.open = resolve));

  /** `name` is the label in a trace. */
  constructor(
    private readonly name: string,
    private readonly phrase: () => string = () => name,
    readonly isRemote = false,
  ) {}

  fire(): void {
    this.open();
  }

  describe(): string {
    return this.phrase();
  }

  label(): string {
    return this.name;
  }
}

/** An activity for one call of the user's function, which carries its task on. */
export function callActivity(timesItsCall: boolean): Activity {
  const activity = new Activity(current.activity, null);
  activity.passesOn = true;
  activity.timesItsCall = timesItsCall;
  return activity;
}

/** Calls `work` on behalf of `activity`. */
export function within<T>(activity: Activity, work: () => T): T {
  const outer = current.activity;
  current.activity = activity;
  try {
    return work();
  } finally {
    current.activity = outer;
  }
}
