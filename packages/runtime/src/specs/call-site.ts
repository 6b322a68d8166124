import { cancel } from '../cancellation.js';
import { current } from '../current.js';
import type { Iteration } from '../iteration.js';
import type { BugKind } from '../story.js';

/**
 * The stack as it was when `api` was called, so that its top line is the user's even where Heddle is bundled into their
 * code. It is not turned into text until it is read.
 */
export function callSite(api: object): object {
  const holder = {};
  Error.captureStackTrace(holder, api as () => void);
  return holder;
}

/** `error`, with the user's call of `api` as its top line. */
export function misuse(api: object, error: Error): Error {
  Error.captureStackTrace?.(error, api as () => void);
  return error;
}

/** Fails the iteration and stops the running code, past every `catch`. */
export function failNow(iteration: Iteration, kind: BugKind, message: string, where: unknown): never {
  iteration.fail(kind, message, where);
  cancel(current.activity);
}
