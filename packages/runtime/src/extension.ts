/** State that another part of Heddle keeps for one iteration, and the moments at which it has a say. */
export interface Extension {
  /** While true, the test does not count as settled. */
  holdsOpen?(): boolean;
  /** The last step has drained. It may fail the iteration, or post events. */
  betweenSteps?(): void;
  /** Nothing is left to run, settled or not. It may fail the iteration, or post events; else it passes or deadlocks. */
  onQuiet?(): void;
  /** A deadlock is about to be reported. It may fail the iteration with a better cause. */
  onDeadlock?(): void;
  /** The step limit is reached, and will count as a bug. It may fail the iteration with a better cause. */
  onStepLimit?(): void;
  /**
   * The iteration has its outcome, but still owns what runs, so errors, output and timers from cleaning up fall into it.
   * Returns true to be called again once the ticks have drained.
   */
  windDown?(): boolean;
  /** The iteration is over, however it ended, and no longer current. Release everything here. */
  dispose?(): void;
}
