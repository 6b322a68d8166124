import { cancel } from '../../cancellation.js';
import { current } from '../../current.js';
import type { Iteration } from '../../iteration.js';
import { isUserPlace, placesOf } from '../../stack.js';
import type { BugKind, Place } from '../../story.js';

/**
 * The stack as it was when `api` was called, so that its top line is the user's even where `api` is bundled into their
 * code. It is not turned into text until it is read.
 */
export function callSite(api: object): object {
  const holder = {};
  Error.captureStackTrace(holder, api as () => void);
  return holder;
}

/** The user's line that has called `api`. Only for a story: it is too dear for the search. */
export function callPlace(api: object): Place | undefined {
  return placesOf(callSite(api)).find(isUserPlace);
}

/** Fails the iteration and stops the running code, past every `catch`. */
export function failNow(iteration: Iteration, kind: BugKind, message: string, where: unknown): never {
  iteration.fail(kind, message, where);
  cancel(current.activity);
}
