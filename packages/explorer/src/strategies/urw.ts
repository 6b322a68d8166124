import type { Candidates, Event, Task } from '../../../runtime/dist/index.js';
import { Sampling } from './sampling.js';

/** Up to this many candidates are weighed exactly. Of more, a small sample is, so that a step stays O(1). */
const MOST_WEIGHED = 8;
const SAMPLE = 3;
/** Bounds the memory for a test whose tasks differ from one iteration to the next. */
const MOST_TASKS = 50_000;

/**
 * The uniform random walk of Zhao, Wolff, Mathur and Roychoudhury (ASPLOS 2025): a task runs with a probability in
 * proportion to the steps that it has left, which makes every interleaving of independent tasks equally likely.
 * The paper counts steps in a profiling run, and adds those of threads that are yet to be spawned. Here the count is
 * what the task took the last time, and children are left out.
 */
export class UniformRandomWalk extends Sampling {
  /** By the key of the task's origin. A task's `priority` is 1 more than its length, once it has been looked up. */
  private readonly lengths = new Map<number, number>();
  private picked: Task[] = [];

  override begin(): void {
    super.begin();
    if (this.lengths.size > MOST_TASKS) this.lengths.clear();
    for (const { origin, priority, picks } of this.picked) {
      // The last task runs on without any pick, so a count is often too low. A length only sinks slowly.
      const length = priority - 1;
      if (picks > length) this.lengths.set(origin.key, picks);
      else if (picks < length && this.random.below(16) === 0) this.lengths.set(origin.key, length - 1);
    }
    this.picked = [];
  }

  pick({ enabled }: Candidates): Event {
    const { random } = this;
    const exact = enabled.length <= MOST_WEIGHED;
    let chosen = enabled[0];
    let total = 0;
    for (let index = exact ? enabled.length - 1 : SAMPLE - 1; index >= 0; index--) {
      const event = exact ? enabled[index] : random.of(enabled);
      const { task } = event;
      task.priority ||= 1 + (this.lengths.get(task.origin.key) ?? 0);
      const weight = Math.max(1, task.priority - 1 - task.picks);
      total += weight;
      if (total === weight || random.below(total) < weight) chosen = event;
    }
    if (chosen.task.picks++ === 0) this.picked.push(chosen.task);
    return chosen;
  }
}
