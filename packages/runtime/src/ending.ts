import type { Iteration } from './iteration.js';

/** How an iteration ends when no error ends it: it runs out of events, or out of steps. */

const DEADLOCK = 'The test has not settled, and nothing is left that could wake it';
/** The step limit grows to at most this multiple for the sake of a distant timer. */
const MOST_STRETCH = 20;

/** Nothing is left to run. Returns false if an extension has changed that. */
export function endQuietly(iteration: Iteration, done: boolean): boolean {
  const { queue } = iteration;
  const { size } = queue;
  if (!done && iteration.usedOutside?.blocks(null)) return true;
  iteration.extensions?.tell('onQuiet');
  if (iteration.outcome !== null) return true;
  if (queue.size > size) return false;
  if (done) iteration.end('passed');
  else if (!iteration.outside.mayStillWake()) {
    iteration.extensions?.tell('onDeadlock');
    iteration.fail('deadlock', DEADLOCK);
  }
  return true;
}

export function endWithLeftovers(iteration: Iteration): void {
  iteration.cutLeftovers = true;
  iteration.end('passed');
}

/** The step limit is reached. Returns false if the iteration goes on under a higher one. */
export function endAtStepLimit(iteration: Iteration, done: boolean): boolean {
  if (done) endWithLeftovers(iteration);
  else if (stretch(iteration)) return false;
  else if (!failsAtLimit(iteration)) return true;
  // With only unref'd timers left, Node would have exited long ago.
  else if (iteration.queue.alive === 0) iteration.fail('deadlock', DEADLOCK);
  else
    iteration.fail(
      'livelock',
      `The test never ends: it is still running after ${iteration.step.toLocaleString('en-US')} steps`,
    );
  return true;
}

export function endInEndlessStep(iteration: Iteration): void {
  if (failsAtLimit(iteration)) iteration.fail('livelock', 'The test never ends: the microtask queue never runs dry');
}

function failsAtLimit(iteration: Iteration): boolean {
  iteration.hitStepLimit = true;
  if (iteration.settings.failOnMaxSteps) iteration.extensions?.tell('onStepLimit');
  else iteration.end('cut');
  return iteration.outcome === null;
}

function stretch(iteration: Iteration): boolean {
  iteration.stepLimit = stepOfDistantTimer(iteration) ?? iteration.stepLimit;
  return iteration.stepLimit > iteration.step;
}

/**
 * A test that sleeps for an hour beside a quick interval is not stuck, so it gets the steps that the hour takes.
 * This is a step by which such a timer will have fired, if there is one within reach.
 */
export function stepOfDistantTimer({ settings, queue, clock, step }: Iteration): number | undefined {
  const due = settings.stretches ? queue.firstLongWait() : undefined;
  if (due === undefined) return undefined;
  const needed = Math.ceil((1.5 * step * Math.max(due, clock.now, 1)) / Math.max(clock.now, 1));
  return needed <= MOST_STRETCH * settings.maxSteps ? needed : undefined;
}
