import { Activity } from './activity.js';
import type { Site } from './site.js';
import type { Place } from './story.js';

/** The rule by which an event may run; see queue/event-queue.ts. */
export const enum Timing {
  /** Fires in due order with the other timers. */
  Timer,
  /** A timer that may take up to the latency longer. A bug that needs that is graded "if slow". */
  Sleep,
  Immediate,
  /** A handle's `close` callback, which comes after the immediates of its turn of the loop. */
  Closing,
  /** May run at any step, until the latency has passed: a stand-in, an actor's turn, an explicit choice. */
  Ready,
  /** The same for a callback of real I/O, which also keeps to the phases of Node's event loop. */
  Callback,
  /** The same for work outside JavaScript, such as a write taking effect. Its action must run no user code. */
  Effect,
}

/** What an event does. */
export interface Action {
  /** Like a stand-in, it may happen as late as the latency allows. */
  readonly isRemote?: boolean;
  fire(event: Event): void;
  /**
   * A phrase for the report, such as `writeFile a.txt: open takes effect`. It is asked for only while a story is
   * recorded, just before `fire`.
   */
  describe(event: Event): string;
  /**
   * What a replay compares to see that this is still the same step, such as `fs.open`. It holds nothing that may differ
   * between runs or after a harmless edit: no path, port or line.
   */
  label(event: Event): string;
}

/** Something that will happen in a step of its own. It is posted once, and runs at most once. */
export class Event extends Activity {
  /** Its number in the order of posting. */
  id = 0;
  /** The virtual time before which it cannot run. */
  due = 0;
  pending = false;
  /** Its index in the `EnabledSet`, or -1. Only that can tell whether it is enabled. */
  slot = -1;
  /** Its neighbours in its `DueQueue`. */
  previous: Event | null = null;
  next: Event | null = null;
  /** Like a timer's `ref`: whether it would keep Node alive. Once it is posted, change it through the queue. */
  keepsAlive = true;
  /** How many events led to it without any timer between. */
  depth = 0;
  /** How many events led to it since the test settled. */
  age = 0;
  /** How many timers and sleeps led to it since the test settled, even while it was held open. */
  rounds = 0;
  /** For the strategy. */
  priority = 0;
  /** The user's line that caused it, where there is no site. Set only while a story is recorded. */
  place: Place | undefined = undefined;

  constructor(
    parent: Activity,
    site: Site | null,
    readonly timing: Timing,
    readonly action: Action,
  ) {
    super(parent, site);
    this.passesOn = true;
  }
}

/** The order in which an idle Node would take two events of one kind. */
export function precedes(a: Event, b: Event): boolean {
  return a.due < b.due || (a.due === b.due && a.id < b.id);
}
