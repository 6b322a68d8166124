import type { Iteration } from './iteration.js';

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

type Moment = 'betweenSteps' | 'onQuiet' | 'onDeadlock' | 'onStepLimit' | 'dispose';

/** The extensions of one iteration, in the order in which they were first used. */
export class Extensions {
  private readonly byClass = new Map<unknown, Extension>();
  private readonly parts: Extension[] = [];

  get<T extends Extension & object>(Part: new (iteration: Iteration) => T, iteration: Iteration): T {
    let part = this.byClass.get(Part) as T | undefined;
    if (part === undefined) {
      this.byClass.set(Part, (part = new Part(iteration)));
      this.parts.push(part);
    }
    return part;
  }

  tell(moment: Moment): void {
    for (const part of this.parts) part[moment]?.();
  }

  holdOpen(): boolean {
    return this.parts.some((part) => part.holdsOpen?.());
  }

  /** Every extension gets its turn, also when an earlier one is still busy. */
  windDown(): boolean {
    return this.parts.filter((part) => part.windDown?.()).length > 0;
  }
}
