import type { Iteration } from '../../iteration.js';
import { type Draw, valueFor } from '../choices.js';
import { callPlace } from './call-site.js';
import { show } from './show.js';

/**
 * The plainest value, for ever, would never end `while (!chance())` or a search for an unused id. So after this many in
 * a row, values come from the iteration's random stream.
 */
const LONGEST_PLAIN_RUN = 100;

class Draws {
  plainRun = 0;
  told = true;
}

/** Keeps what `work` draws out of the story, for a caller that tells the outcome itself. */
export function drawUntold<T>(iteration: Iteration, work: () => T): T {
  const draws = iteration.extension<Draws & object>(Draws);
  draws.told = false;
  try {
    return work();
  } finally {
    draws.told = true;
  }
}

export function draw<T>(iteration: Iteration, api: object, request: Draw<T>): T {
  const { name, count, valueAt, probability } = request;
  if (count === 1) return valueAt(0);
  const chosen = iteration.choose('value', count, probability);
  const draws = iteration.extension<Draws & object>(Draws);
  draws.plainRun = chosen === 0 ? draws.plainRun + 1 : 0;
  const value = draws.plainRun > LONGEST_PLAIN_RUN ? valueFor(request, fractionOf(iteration)) : valueAt(chosen);
  if (!draws.told) return value;
  iteration.recorder?.note({
    kind: 'choice',
    text: `${name}() gives ${show(value)}`,
    place: callPlace(api),
    departure: chosen === 0 ? undefined : `not ${show(valueAt(0))}`,
  });
  return value;
}

function fractionOf(iteration: Iteration): number {
  const bytes = new Uint8Array(6);
  iteration.entropy.fill(bytes);
  return bytes.reduce((fraction, byte) => (fraction + byte) / 256, 0);
}
