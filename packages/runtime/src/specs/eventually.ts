import { current } from '../current.js';
import { callSite, misuse } from './call-site.js';
import { Liveness, type Obligation } from './liveness.js';
import { show } from './show.js';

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
  if (iteration === null || iteration.runsModel) return promise;

  const liveness = iteration.extension(Liveness);
  const where = callSite(eventually);
  const obligation: Obligation = { by: current.activity, where, describe: () => `${message}: it has been pending` };
  const { recorder } = iteration;
  recorder?.note({ kind: 'call', text: `must see in the end: ${message}`, place: recorder.placeOf(where) });
  liveness.incur(obligation);
  promise.then(
    () => iteration.owns(null) && liveness.discharge(obligation),
    (reason) => {
      if (!iteration.owns(null) || obligation.by.scope?.crashed) return;
      liveness.fail(obligation, `${message}: it was rejected with ${show(reason, 300)}`);
    },
  );
  return promise;
}
