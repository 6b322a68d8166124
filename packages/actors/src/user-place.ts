import { current, type Place } from '../../runtime/dist/index.js';

/**
 * The user's line that is running, while a story is recorded. The recorder reads the stack, because a copy of this
 * package in the user's bundle could not tell its own frames from theirs.
 */
export function userPlace(): Place | undefined {
  return current.iteration?.recorder?.here();
}
