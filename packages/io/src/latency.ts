import type { Action, Event, Extension, Iteration, Timing } from '../../runtime/dist/index.js';

/**
 * Each I/O event may take up to the latency. Beside a poller, which gives the clock a reason to move, that would add up
 * over a chain of operations until any timeout fired. So a stretch of I/O with no pause takes twice the latency at most.
 */
class Stretch implements Extension {
  private began = 0;
  private lastPosted = 0;
  private events: Event[] = [];

  constructor(private readonly iteration: Iteration) {}

  post(timing: Timing, action: Action): Event {
    const { clock, settings, event: running } = this.iteration;
    const { now } = clock;
    const { latency } = settings;
    // Only a timer's step has no depth.
    if (running?.depth === 0 || now - this.lastPosted > 2 * latency) {
      if (this.forgetPast() === 0) this.began = now;
    } else if (this.events.length % 1024 === 1023) this.forgetPast();
    this.lastPosted = now;
    const since = now > this.began + latency ? Math.max(this.began + latency, now - latency) : undefined;
    const event = this.iteration.post(timing, action, 0, null, since);
    this.events.push(event);
    return event;
  }

  /** Returns how many are still pending. */
  private forgetPast(): number {
    return (this.events = this.events.filter((event) => event.pending)).length;
  }

  dispose(): void {}
}

/** Posts an effect or a callback of I/O. */
export function postIo(iteration: Iteration, timing: Timing, action: Action): Event {
  return iteration.extension(Stretch).post(timing, action);
}
