import type { Candidates, Event } from '../../../runtime/dist/index.js';
import { Sampling } from './sampling.js';
import type { StrategySetup } from './strategy.js';

/** Stays with the running task, and switches with probability 2^-N. It finds bugs that need one task to run far ahead. */
export class Probabilistic extends Sampling {
  private readonly switchRate: number;

  constructor(setup: StrategySetup) {
    super(setup);
    this.switchRate = 2 ** -(setup.value ?? 3);
  }

  pick(candidates: Candidates): Event {
    const { fresh, last } = candidates;
    if (last !== null && this.random.fraction() >= this.switchRate) {
      // What the running task does next, it has just posted.
      for (const event of fresh) if (candidates.isEnabled(event) && event.task === last.task) return event;
    }
    return this.random.of(candidates.enabled);
  }
}
