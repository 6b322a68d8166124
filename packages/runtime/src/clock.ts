import { type Event, Timing } from './event.js';
import type { Iteration } from './iteration.js';
import { SLACK } from './queue/event-queue.js';

/** Lateness adds up over successive steps, but is tried only towards a timer that this many steps could reach. */
const REACH = 10;
/** So that a loop that watches the clock ends. */
const READS_PER_MS = 1000;
/** So that a chain of events with no timer in it, such as a loop of immediates, lets timers fire. */
const STEPS_PER_MS = 100;
/** A chain this long is taken to wait for the clock, which then speeds up so as to get there within the step limit. */
const SPINNING_DEPTH = 20_000;

/** What the clocks showed when the iteration began, in milliseconds. */
export interface ClockOrigin {
  date: number;
  performance: number;
  hrtime: number;
}

/**
 * Virtual time. A step happens as early as it can, unless the schedule makes it late. That is a decision, so it is put
 * off until it could matter: until the step reads the clock, or starts something that races a pending timer.
 */
export class Clock {
  /** Whole milliseconds since the iteration began. Use `read()` for what the user's code gets to see. */
  now = 0;
  private reads = 0;
  private everRead = false;
  /** The running step's event, while its lateness is undecided. */
  private undecided: Event | null = null;

  constructor(private readonly iteration: Iteration) {}

  beginStep(event: Event): void {
    if (event.due > this.now) this.moveTo(event.due);
    else if (event.depth > 0 && event.depth % STEPS_PER_MS === 0) this.creep(event.depth);
    this.undecided = event;
  }

  /** The time, with a fraction that grows with each reading. */
  read(): number {
    if (this.undecided !== null) this.decideLateness(Infinity);
    this.everRead = true;
    if (++this.reads === READS_PER_MS) this.moveTo(this.now + 1);
    return this.now + this.reads / READS_PER_MS;
  }

  /** When something that starts now and takes `delay` is due. */
  dueAfter(delay: number): number {
    if (this.undecided !== null && this.iteration.queue.mayHaveFixedTime) this.decideLateness(delay);
    this.undecided = null;
    return this.now + delay;
  }

  moveTo(time: number): void {
    this.now = time;
    this.reads = 0;
  }

  private decideLateness(delay: number): void {
    const { iteration, now } = this;
    const event = this.undecided!;
    this.undecided = null;
    const slowable = event.timing === Timing.Sleep || event.action.isRemote || event.site?.isStandIn;
    const slack = slowable ? iteration.settings.latency : SLACK;
    if (delay !== Infinity && iteration.queue.nextFixedTime() > now + delay + REACH * slack) return;
    const most = Math.min(event.due + slack, iteration.queue.horizon()) - now;
    if (most <= 0) return;
    const lateness = iteration.choose('lateness', most + 1);
    if (lateness === 0) return;
    this.moveTo(now + lateness);
    iteration.recorder?.lateness(lateness);
    if (event.timing === Timing.Sleep && this.now > event.due + SLACK) iteration.markSlow(event);
    iteration.gradeSleeps(null);
  }

  private creep(depth: number): void {
    const next = this.iteration.queue.firstTimed()?.due ?? Infinity;
    const waitsForClock = depth > SPINNING_DEPTH && (next !== Infinity || this.everRead);
    const leap = waitsForClock ? 2 ** Math.min(22, Math.floor((depth - SPINNING_DEPTH) / 1000)) : 1;
    if (next > this.now) this.moveTo(Math.min(next, this.now + leap));
  }
}
