import { AsyncResource } from 'node:async_hooks';
import { type Action, type AnyFunction, type Event, type Iteration, Timing } from '../../runtime/dist/index.js';
import { postIo } from './latency.js';

/** Posts an event. Where only Node's or a library's code is on the stack, it takes the user's line from its cause. */
export function postFollowing(iteration: Iteration, timing: Timing, action: Action): Event {
  const event = postIo(iteration, timing, action);
  if (iteration.recorder !== null && iteration.event?.site === null) event.place ??= iteration.event.place;
  return event;
}

/**
 * The arrival of a result that Node works out for real. The event is posted at once, and no step is taken before the
 * result is in, so the real duration cannot show in the schedule.
 */
export class Completion implements Action {
  private readonly context = new AsyncResource('HeddleCompletion');
  private readonly event: Event;
  private readonly resume: () => void;
  private deliver!: () => void;

  /** `api` labels the step; `phrase` tells it in a report. */
  constructor(
    private readonly iteration: Iteration,
    private readonly api: string,
    private readonly phrase: () => string = () => `${api} completes`,
  ) {
    this.event = postFollowing(iteration, Timing.Callback, this);
    this.resume = iteration.outside.begin(api, { awaited: true });
  }

  /** The result is in. `deliver` hands it to the user's code when the schedule says so. */
  finish(deliver: () => void): void {
    this.deliver = deliver;
    this.resume();
  }

  /** What to give Node in place of `callback`. */
  standingFor(callback: AnyFunction): AnyFunction {
    const finish = this.finish.bind(this);
    return function (...args) {
      finish(() => callback.apply(this, args));
    };
  }

  /** There will be no result to deliver after all. */
  cancel(): void {
    this.iteration.queue.remove(this.event);
    this.resume();
  }

  /** A promise that settles like `work`, in this step. */
  promising<T>(work: PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      work.then(
        (value) => this.finish(() => resolve(value)),
        (error) => this.finish(() => reject(error)),
      );
    });
  }

  fire(): void {
    this.context.runInAsyncScope(this.deliver);
  }

  describe(): string {
    return this.phrase();
  }

  label(): string {
    return this.api;
  }
}
