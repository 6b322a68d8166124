import type { Candidates, Event } from '../../../runtime/dist/index.js';
import { Sampling } from './sampling.js';

/** A random walk: each enabled event is as likely as any other. */
export class RandomWalk extends Sampling {
  pick({ enabled }: Candidates): Event {
    return this.random.of(enabled);
  }
}
