import { current } from '../current.js';
import { misuse } from './misuse.js';

/**
 * States what must hold at this point. Under test, a false condition is a `safety` bug at once, and no `catch` can
 * swallow it. In production it throws an `Error`. A function as `message` is called only on failure.
 */
export function invariant(condition: unknown, message?: string | (() => string)): asserts condition {
  if (condition) return;
  const text = String((typeof message === 'function' ? message() : message) ?? 'An invariant does not hold');
  if (current.iteration === null) throw misuse(invariant, new Error(text));
  current.iteration.specs.violate(current.iteration, invariant, text);
}
