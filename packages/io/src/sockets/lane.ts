import {
  type Action,
  Activity,
  current,
  type Event,
  type Iteration,
  type Task,
  Timing,
} from '../../../runtime/dist/index.js';
import { postIo } from '../latency.js';

/** The events of one end of a connection. They form one task, and belong to its owner, whoever causes them. */
export class Lane {
  readonly origin: Activity;
  readonly task: Task;

  constructor(
    readonly iteration: Iteration,
    parent: Activity,
    name: string,
  ) {
    // The parent does not wait for a connection, so what it does wait for must stay its last child.
    const { lastChild } = parent;
    this.origin = new Activity(parent, null);
    parent.lastChild = lastChild;
    this.task = this.origin.beginTask(name);
  }

  post(timing: Timing, action: Action): Event {
    const { activity } = current;
    current.activity = this.origin;
    const event =
      timing === Timing.Callback ? postIo(this.iteration, timing, action) : this.iteration.post(timing, action);
    current.activity = activity;
    event.task = this.task;
    return event;
  }
}

export function step(label: string, phrase: string, fire: () => void): Action {
  return { fire, describe: () => phrase, label: () => label };
}
