import { CANCELLATION, never } from '../cancellation.js';
import { current } from '../current.js';
import type { Iteration } from '../iteration.js';
import type { AnyFunction } from '../shims/patch.js';
import type { Site } from '../site.js';

/** Wraps an argument of `.then`, `.catch` or `.finally`, so that it does not run once its iteration or task is over. */
export function guardHandler(iteration: Iteration, site: Site, handler: AnyFunction): AnyFunction {
  const { scope } = current.activity;
  return function (this: unknown, ...args: unknown[]) {
    if (current.iteration === iteration) iteration.tick();
    if (!iteration.owns(site) || scope?.crashed || args[0] === CANCELLATION) return never();
    const { activity } = current;
    const outerScope = activity.scope;
    // What the handler starts dies with the task that registered it, whichever task's step it runs in.
    activity.scope = scope;
    iteration.recorder?.handled(site);
    try {
      return handler.apply(this, args);
    } catch (error) {
      if (error !== CANCELLATION) throw error;
      activity.cancelled = false;
      return never();
    } finally {
      activity.scope = outerScope;
    }
  };
}
