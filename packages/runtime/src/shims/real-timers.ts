import { real } from '../real.js';

/** Longer timers are taken to be housekeeping that no test waits for. */
const LONGEST_MS = 3000;
const MOST_TRACKED = 100;

interface RealTimer {
  handle: NodeJS.Timeout & { _destroyed?: boolean };
  /** On the real monotonic clock; for an interval, its period. */
  ms: number;
  repeats: boolean;
}

/** Real timers that rewritten code set outside any iteration, most often as its module loaded. A test may depend on them. */
let tracked: RealTimer[] = [];

function live(): RealTimer[] {
  return (tracked = tracked.filter(({ handle }) => handle._destroyed === false));
}

export function trackRealTimer(handle: NodeJS.Timeout, delay: number, repeats: boolean): void {
  if (delay > LONGEST_MS || (tracked.length >= MOST_TRACKED && live().length >= MOST_TRACKED)) return;
  tracked.push({ handle, ms: repeats ? delay : real.now() + delay, repeats });
}

/** The time within which each tracked timer will fire. */
export function longestRealTimer(): number {
  return Math.max(0, ...live().map(({ ms, repeats }) => (repeats ? ms : ms - real.now())));
}

/** Resolves once the tracked one-shot timers have fired, or is undefined if there are none. */
export function pendingRealTimers(): Promise<void> | undefined {
  const ends = live().flatMap(({ handle, ms, repeats }) => (repeats || !handle.hasRef() ? [] : [ms]));
  if (ends.length === 0) return undefined;
  return new Promise((resolve) => real.setTimeout(resolve, Math.max(0, Math.max(...ends) - real.now()) + 2));
}
