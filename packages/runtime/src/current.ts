import type { Activity } from './activity.js';
import type { Iteration } from './iteration.js';
import type { Site } from './site.js';

interface Current {
  /**
   * The iteration that owns the running code. It is set from the start of a step until that step's ticks and microtasks
   * have drained, and null whenever Node runs anything else. So ownership needs no async context.
   */
  iteration: Iteration | null;
  /** What the running code belongs to. Meaningful only while there is an iteration. */
  activity: Activity;
  /** The site of the timer call whose arguments were just evaluated. The timer's shim takes it. */
  site: Site | null;
}

const KEY = Symbol.for('heddle.current.1');

/** Shared by every copy of the runtime in this realm: a bundle may hold one of its own. */
export const current: Current = ((globalThis as { [KEY]?: Current })[KEY] ??= {
  iteration: null,
  activity: null as unknown as Activity,
  site: null,
});

/** Calls `work` as if no iteration were running, so that its timers and I/O are real. */
export function uncontrolled<T>(work: () => T): T {
  const { iteration, activity } = current;
  current.iteration = null;
  try {
    return work();
  } finally {
    current.iteration = iteration;
    current.activity = activity;
  }
}
