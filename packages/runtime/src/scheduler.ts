import type { Event } from './event.js';

/** What a choice is about. In each kind, 0 is the natural value, and larger values are less plain. */
export type ChoiceKind =
  | 'start' // 1: a stand-in takes effect in a later step.
  | 'result' // 1: a stand-in answers in a later step.
  | 'lateness' // How many milliseconds later than it had to this step happens.
  | 'random' // `Math.random` and its kin: 0 anywhere in the range, 1 at its low edge, 2 at its high edge.
  | 'value' // `chance`, `randomInt`, `pick`, `run`: every value matters as much as any other.
  | 'input' // Not 0: a call is generated. Like a value, but shrinking gives up much else to be rid of one.
  | 'fault' // Not 0: something is made to fail. Most iterations should see few of these.
  | 'variation'; // Not 0: a harmless oddity, such as a write that arrives in two parts.

/** The events that may run next. It is valid during one call of `pick`. */
export interface Candidates {
  /**
   * At least two, in no meaningful but a repeatable order; an event's `slot` is its index. Reading it can take time in
   * proportion to the pending sleeps, so a scheduler that keeps to one task for long should do without it.
   */
  readonly enabled: readonly Event[];
  /** The one that an idle Node would take. */
  readonly natural: Event;
  /** The event of the last step. */
  readonly last: Event | null;
  /** Holds every enabled event that no earlier `pick` was told of, and may hold others. */
  readonly fresh: readonly Event[];
  /** An event for which this says no will be `fresh` again before it is enabled. */
  isEnabled(event: Event): boolean;
}

/** Makes every decision of one iteration. */
export interface Scheduler {
  pick(candidates: Candidates, step: number): Event;
  /**
   * Returns an integer in [0, count). `key` names the same choice in another iteration.
   * A stand-in's choices are asked even when `count` is 1. That way a trace does not depend on what the search had
   * learned, and a replay may answer 1 to them regardless.
   * `probability` is how likely the user says that 1 is, out of two values.
   */
  choose(kind: ChoiceKind, count: number, key: number, step: number, probability?: number): number;
}
