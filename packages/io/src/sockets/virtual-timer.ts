import timers from 'node:timers';
import { current } from '../../../runtime/dist/index.js';

/**
 * Sets a timer of Node's own in the running iteration. It keeps nothing alive, and no `await` is taken to wait for it.
 */
export function backgroundTimer(callback: () => void, delay: number): NodeJS.Timeout {
  const { activity } = current;
  const { lastChild } = activity;
  const timer = setVirtual(callback, delay).unref();
  activity.lastChild = lastChild;
  return timer;
}

let setVirtual = timers.setTimeout;

/** Takes the runtime's shim, before fake timers can replace it. */
export function captureTimers(): void {
  setVirtual = timers.setTimeout;
}
