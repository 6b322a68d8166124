import type { ClockOrigin } from './clock.js';

/** With the decisions, these fix all that happens in an iteration. A trace stores them. */
export interface Settings {
  exact: boolean;
  latency: number;
  maxSteps: number;
  /** Whether reaching `maxSteps` before the test has settled is a bug. Otherwise the iteration is cut. */
  failOnMaxSteps: boolean;
  /** Whether the limit may be raised for a test that is on its way to a distant timer. */
  stretches: boolean;
  /** The step from which the schedule is fair, or null if it never is. Only fair steps count against liveness. */
  fairFrom: number | null;
  /** How many fair steps a liveness obligation may stay open. */
  livenessThreshold: number;
  /** How long a chain of events may go on after the test has settled. */
  drain: number;
  /** The seed of random values. */
  entropy: number;
  origin: ClockOrigin;
}
