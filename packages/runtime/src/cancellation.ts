import type { Activity } from './activity.js';

/**
 * Thrown through code whose iteration has ended, or whose task has crashed. Rewritten `catch` and `finally` blocks let
 * it pass, and the enclosing async function then never settles.
 */
export const CANCELLATION = Object.freeze(new Error('Heddle has ended this iteration.'));

export function cancel(activity: Activity): never {
  activity.cancelled = true;
  throw CANCELLATION;
}

/** A new promise each time, so that whatever waits for it can be collected. */
export function never(): Promise<never> {
  return new Promise(() => {});
}
