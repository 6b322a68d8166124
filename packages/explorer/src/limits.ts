import { clockOrigin, type Iteration, type Settings } from '../../runtime/dist/index.js';
import { DEFAULTS, type SearchOptions } from './options.js';
import type { Statistics } from './statistics.js';
import type { Fairness } from './strategies/catalog.js';

/** An unfair schedule may starve what the test waits for, and proves nothing by running on, so it is cut sooner. */
const UNFAIR_SHARE = 0.1;
/** No strategy turns into a random walk before this step. */
const LEAST_UNFAIR_STEPS = 500;
/** How long a chain of leftover events may get. The short bound holds once a poller has been seen, in most iterations. */
const DRAIN = { long: 200, short: 10, longEvery: 32 };

/** Works out each iteration's settings from the options, and from what the search has seen of the test's size. */
export class Limits {
  private readonly origin = clockOrigin();
  private defaultSteps: number;
  private defaultThreshold: number = DEFAULTS.livenessThreshold;

  constructor(
    private readonly options: SearchOptions,
    private readonly statistics: Statistics,
  ) {
    this.defaultSteps = Math.max(DEFAULTS.maxSteps, 2 * (options.livenessThreshold ?? 0));
  }

  /** A call that answers at once in the natural order can take two steps in another, which must not look like a livelock. */
  learnFrom(natural: Iteration): void {
    if (natural.outcome !== 'passed') return;
    const steps = natural.step + 2 * natural.allInlineCalls;
    this.defaultSteps = Math.max(this.defaultSteps, 10 * steps);
    // A threshold near the step limit could not be reached.
    const room = Math.floor((this.options.maxSteps ?? Infinity) / 2);
    this.defaultThreshold = Math.max(this.defaultThreshold, natural.step + 1, Math.min(5 * steps, room));
  }

  /** Whether the iteration may have failed only because the test is longer than the default liveness threshold. */
  mayBeTooShortFor({ bug, step, hitStepLimit }: Iteration): boolean {
    const isDefault =
      this.options.livenessThreshold === undefined && this.defaultThreshold === DEFAULTS.livenessThreshold;
    return isDefault && bug?.kind === 'liveness' && step >= this.defaultThreshold && !hitStepLimit;
  }

  settings(fairness: Fairness, entropy: number): Settings {
    const { options, statistics } = this;
    const fair = fairness !== 'never';
    const unfairSteps = Math.max(LEAST_UNFAIR_STEPS, 2 * statistics.longestPassing);
    const maxSteps =
      options.maxSteps ?? (fair ? this.defaultSteps : Math.max(unfairSteps, this.defaultSteps * UNFAIR_SHARE));
    const failOnMaxSteps = fair && (options.maxSteps === undefined || options.failOnMaxSteps === true);
    const walkFrom = failOnMaxSteps ? Math.min(unfairSteps, Math.ceil(maxSteps / 4)) : unfairSteps;
    return {
      exact: options.exact ?? false,
      latency: options.latency ?? DEFAULTS.latency,
      maxSteps,
      failOnMaxSteps,
      stretches: fair && options.maxSteps === undefined,
      fairFrom: fairness === 'always' ? 0 : fair ? walkFrom : null,
      livenessThreshold: options.livenessThreshold ?? this.defaultThreshold,
      drain: statistics.leftoverCuts > 0 && statistics.iterations % DRAIN.longEvery !== 0 ? DRAIN.short : DRAIN.long,
      entropy,
      origin: this.origin,
    };
  }
}
