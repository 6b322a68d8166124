import type { Candidates, Event, Task } from '../../../runtime/dist/index.js';
import { Sampling } from './sampling.js';

/** Up to this many candidates are weighed exactly. Of more, a sample of this size is, so that a step stays O(1). */
const MOST_WEIGHED = 16;
/** Bounds the memory for a test whose tasks differ from one iteration to the next. */
const MOST_TASKS = 50_000;

/**
 * The uniform random walk of Zhao, Wolff, Mathur and Roychoudhury (ASPLOS 2025): a task runs with a probability in
 * proportion to the steps that it has left, which makes every interleaving of independent tasks equally likely.
 * The paper counts steps in a profiling run, and adds those of threads that are yet to be spawned. Here the count is
 * what the task took the last time, and children are left out.
 */
export class UniformRandomWalk extends Sampling {
  /** By the key of the task's origin. A task's `priority` is 1 more than the steps that it has left. */
  private readonly lengths = new Map<number, number>();
  private taken = new Map<Task, number>();

  override begin(): void {
    super.begin();
    if (this.lengths.size > MOST_TASKS) this.lengths.clear();
    for (const [{ origin }, steps] of this.taken) {
      // The last task runs on without any pick, so a count can be too low but never too high. Let it sink slowly.
      this.lengths.set(origin.key, Math.max(steps, 0.98 * (this.lengths.get(origin.key) ?? 0)));
    }
    this.taken = new Map();
  }

  pick({ enabled }: Candidates): Event {
    const { random } = this;
    let chosen = enabled[0];
    let total = 0;
    for (let index = 0; index < enabled.length && index < MOST_WEIGHED; index++) {
      const event = enabled.length > MOST_WEIGHED ? random.of(enabled) : enabled[index];
      const { task } = event;
      task.priority ||= 1 + Math.ceil(this.lengths.get(task.origin.key) ?? 0);
      const weight = Math.max(1, task.priority - 1);
      total += weight;
      if (random.fraction() * total < weight) chosen = event;
    }
    const { task } = chosen;
    if (task.priority > 1) task.priority--;
    this.taken.set(task, (this.taken.get(task) ?? 0) + 1);
    return chosen;
  }
}
