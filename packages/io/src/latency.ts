import type { Action, Event, Extension, Iteration, Timing } from '../../runtime/dist/index.js';

const KEPT_EVENTS = 1024;

/**
 * Each I/O event may take up to the latency. Beside a poller, which gives the clock a reason to move, that would add up
 * over a chain of operations until any timeout fired. So a stretch of I/O with no pause takes twice the latency at most.
 */
class Stretch implements Extension {
  private began = 0;
  private lastPosted = 0;
  private events: Event[] = [];
  private mostEvents = KEPT_EVENTS;

  constructor(private readonly iteration: Iteration) {}

  post(timing: Timing, action: Action): Event {
    const { clock, settings, event: running } = this.iteration;
    const { now } = clock;
    const { latency } = settings;
    // Only a timer's step has no depth.
    const hasPaused = running?.depth === 0 || now - this.lastPosted > 2 * latency;
    if (hasPaused && !this.isUnderWay()) this.began = now;
    if (this.events.length >= this.mostEvents) this.forgetPast();
    this.lastPosted = now;
    const since = now > this.began + latency ? Math.max(this.began + latency, now - latency) : undefined;
    const event = this.iteration.post(timing, action, 0, null, since);
    this.events.push(event);
    return event;
  }

  private isUnderWay(): boolean {
    const { events } = this;
    while (events.length > 0 && !events[events.length - 1].pending) events.pop();
    return events.length > 0;
  }

  private forgetPast(): void {
    this.events = this.events.filter((event) => event.pending);
    this.mostEvents = KEPT_EVENTS + 2 * this.events.length;
  }

  dispose(): void {}
}

/** Posts an effect or a callback of I/O. */
export function postIo(iteration: Iteration, timing: Timing, action: Action): Event {
  return iteration.extension(Stretch).post(timing, action);
}
