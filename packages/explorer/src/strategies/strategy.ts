import type { Iteration, Random, Scheduler } from '../../../runtime/dist/index.js';

/** What a search knows of its test so far. */
export interface History {
  /** The most picks in one iteration, leaving out what an endless one adds. */
  picks: number;
  /** How many decisions of any kind had more than one outcome in the natural order. */
  decisions: number;
}

export interface StrategySetup {
  random: Random;
  history: History;
  /** `--strategy-value`. */
  value: number | undefined;
  part: { index: number; count: number };
}

/** A way to choose schedules. One object serves a whole search. */
export interface Strategy extends Scheduler {
  /** Prepares for an iteration. */
  begin(): void;
  /** Only for a strategy that enumerates: learns from the iteration, and says whether any schedule is left. */
  end?(iteration: Iteration): 'more' | 'exhausted' | 'incomplete';
}
