import { format } from 'node:util';
import { current } from '../../current.js';
import type { Iteration } from '../../iteration.js';
import { callPlace, callSite, failNow } from './call-site.js';
import { Liveness, type Obligation } from './liveness.js';
import { show } from './show.js';

/** An invariant is false. */
export function violate(iteration: Iteration, api: object, message: string): never {
  failNow(iteration, 'safety', message, callSite(api));
}

export function eventually(iteration: Iteration, api: object, promise: PromiseLike<unknown>, message: string): void {
  if (iteration.runsModel) return;
  const liveness = iteration.extension(Liveness);
  const describe = (): string => `${message}: it has been pending`;
  const obligation: Obligation = { by: current.activity, where: callSite(api), describe };
  iteration.recorder?.note({ kind: 'call', text: `must see in the end: ${message}`, place: callPlace(api) });
  liveness.incur(obligation);
  promise.then(
    () => iteration.owns(null) && liveness.discharge(obligation),
    (reason) => {
      if (!iteration.owns(null) || obligation.by.scope?.crashed) return;
      liveness.fail(obligation, `${message}: it was rejected with ${show(reason, 300)}`);
    },
  );
}

export function log({ session, recorder }: Iteration, api: object, values: unknown[]): void {
  if (session.output === 'drop') return;
  if (recorder !== null) recorder.note({ kind: 'log', text: format(...values), place: callPlace(api) });
  else if (session.output === 'show') console.log(...values);
}
