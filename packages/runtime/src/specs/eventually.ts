import { current } from '../current.js';
import { misuse } from './misuse.js';

/**
 * States that `promise` must be fulfilled in the end, and returns it. Under test the iteration goes on until it is,
 * also after the test has returned; if it is rejected or never settles, that is a `liveness` bug. In production the
 * promise is only passed through.
 */
export function eventually<P extends PromiseLike<unknown>>(promise: P, message = 'A promise must be fulfilled'): P {
  if (typeof promise?.then !== 'function') {
    const hint = typeof promise === 'function' ? ', not a function. Call it, and pass its promise' : '';
    throw misuse(eventually, new TypeError(`eventually() takes a promise${hint}.`));
  }
  const { iteration } = current;
  iteration?.specs.eventually(iteration, eventually, promise, message);
  return promise;
}
