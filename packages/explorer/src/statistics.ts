import type { TestReport } from '../../report/dist/index.js';
import type { Iteration } from '../../runtime/dist/index.js';
import { DistinctCounter } from './distinct.js';
import type { Schedule } from './schedule.js';
import type { History } from './strategies/strategy.js';

/** Running totals of a search, in constant memory. */
export class Statistics implements History {
  iterations = 0;
  fairIterations = 0;
  buggyIterations = 0;
  stepLimitHits = 0;
  leftoverCuts = 0;
  /** Iterations in which the order of events, or a value, was open. */
  varied = 0;
  picks = 0;
  decisions = 0;
  /**
   * The most steps that a passing iteration took, or would with every stand-in delayed. Only those count that were fair
   * throughout: in another, a spinning task runs for as long as it is allowed to, and would raise that allowance.
   */
  longestPassing = 0;
  readonly distinct = new DistinctCounter();

  private fewestSteps = Infinity;
  private mostSteps = 0;
  private allSteps = 0;

  add(iteration: Iteration, schedule: Schedule): void {
    const { step, outcome } = iteration;
    this.iterations++;
    if (iteration.settings.fairFrom !== null) this.fairIterations++;
    if (outcome === 'failed') this.buggyIterations++;
    if (iteration.hitStepLimit) this.stepLimitHits++;
    if (iteration.cutLeftovers) this.leftoverCuts++;
    if (schedule.picks + schedule.valueChoices > 0) this.varied++;
    if (this.iterations === 1) this.decisions = schedule.picks + schedule.openChoices;
    if (outcome === 'passed' && iteration.settings.fairFrom === 0) {
      this.longestPassing = Math.max(this.longestPassing, step + 2 * iteration.allInlineCalls);
    }
    // A test that has never passed has no known length, so there any iteration counts.
    this.picks = Math.max(
      this.picks,
      Math.min(schedule.picks, this.longestPassing === 0 ? Infinity : 2 * this.longestPassing),
    );
    this.fewestSteps = Math.min(this.fewestSteps, step);
    this.mostSteps = Math.max(this.mostSteps, step);
    this.allSteps += step;
    this.distinct.add(schedule.fingerprint);
  }

  figures(): Partial<TestReport> {
    const { iterations, fairIterations, buggyIterations, stepLimitHits, leftoverCuts, distinct } = this;
    if (iterations === 0) return {};
    return {
      iterations,
      fairIterations,
      buggyIterations,
      stepLimitHits,
      leftoverCuts,
      distinctSchedules: Math.min(iterations, distinct.count),
      distinctEstimated: distinct.estimated,
      novelty: Math.round(distinct.novelty * 1000) / 1000,
      scheduleSketch: distinct.sketch(),
      steps: { min: this.fewestSteps, mean: Math.round((100 * this.allSteps) / iterations) / 100, max: this.mostSteps },
    };
  }
}
