import { type Event, precedes, Timing } from '../event.js';
import type { Candidates } from '../scheduler.js';
import { EventHeap } from './event-heap.js';

/** Of up to this many events, the sleeps that have to wait again are parked at once. */
const FEW = 16;

/**
 * The events that may run next, kept up to date by changes. A sleep is among them if it is due by the time limit, and
 * not behind a timer. The other sleeps are parked in a heap.
 *
 * One immediate can shut out every sleep for a single step, and to park thousands and bring them back each time would
 * take time in proportion to them. So they stay listed, and are only counted, until a scheduler comes upon them.
 *
 * What few steps need has a method of its own, since V8 inlines only so many bytes into one function.
 */
export class EnabledSet implements Candidates {
  readonly fresh: Event[] = [];
  natural!: Event;
  last: Event | null = null;

  /** The enabled events, and the sleeps that are shut out but not yet parked. An event's `slot` is its index here. */
  private readonly listed: Event[] = [];
  private parked: EventHeap | null = null;
  /** No listed sleep is due later. */
  private lastDue = -1;
  /** How many listed sleeps are shut out. If there are any, they are those that are due after `cutoff`. */
  private shutOut = 0;
  private cutoff = 0;
  /** How many listed sleeps are due at each time. Made when many are first shut out. */
  private dueCounts: Map<number, number> | null = null;

  /** A new sleep that is due by the last step's time limit is enabled at once, since it will most likely stay so. */
  constructor(private limit: number) {}

  get size(): number {
    return this.listed.length - this.shutOut;
  }

  get enabled(): readonly Event[] {
    if (this.shutOut > 0) this.parkShutOut();
    return this.listed;
  }

  isEnabled(event: Event): boolean {
    if (this.shutOut > 0 && this.isShutOut(event)) this.park(event);
    return event.slot >= 0;
  }

  /** Whether a sleep has ever had to wait. */
  get hasHeldSleeps(): boolean {
    return this.parked !== null || this.dueCounts !== null;
  }

  /** When the first sleep is due that is not enabled. */
  firstHeldDue(): number {
    let first = this.parked?.firstPending()?.due ?? Infinity;
    if (this.shutOut > 0) for (const due of this.dueCounts!.keys()) if (due > this.cutoff && due < first) first = due;
    return first;
  }

  /** For any event but a sleep. */
  add(event: Event): void {
    if (event.slot >= 0) return;
    const { listed, fresh } = this;
    listed[(event.slot = listed.length)] = event;
    fresh[fresh.length] = event;
  }

  /** Enables a new sleep, or parks it. `timer` is the first pending one. */
  addSleep(sleep: Event, timer: Event | undefined): void {
    if (!admits(sleep, this.limit, timer)) return this.park(sleep);
    if (this.dueCounts !== null) this.countIn(sleep);
    if (sleep.due > this.lastDue) this.lastDue = sleep.due;
    this.add(sleep);
  }

  delete(event: Event): void {
    const { slot } = event;
    if (slot < 0) return;
    if (this.dueCounts !== null) this.countOut(event);
    const { listed } = this;
    const last = listed.pop()!;
    if (last !== event) listed[(last.slot = slot)] = last;
    event.slot = -1;
  }

  /** Enables exactly the sleeps that are due by `limit`, and not behind `timer`. */
  admitSleeps(limit: number, timer: Event | undefined): void {
    this.limit = limit;
    // A listed sleep that is due with the timer is older than it, or would not have been listed.
    const cutoff = timer === undefined || limit < timer.due ? limit : timer.due;
    if (cutoff < this.lastDue) this.shutOutAfter(cutoff);
    else this.shutOut = 0;
    const { parked } = this;
    if (parked !== null && parked.firstRank() <= cutoff) this.unpark(parked, timer);
  }

  /** The step's event has been taken. `picked` tells whether the scheduler has seen what is fresh. */
  endPick(event: Event, picked: boolean): void {
    const { fresh } = this;
    this.last = event;
    while (fresh.length > 0 && (picked || fresh[fresh.length - 1].slot < 0)) fresh.pop();
  }

  private shutOutAfter(cutoff: number): void {
    if (this.shutOut > 0 && cutoff === this.cutoff) return;
    this.cutoff = cutoff;
    this.shutOut = 0;
    if (this.listed.length <= FEW) return this.parkShutOut();
    for (const [due, count] of this.dueCounts ?? this.beginCounting()) if (due > cutoff) this.shutOut += count;
    if (this.shutOut === 0) this.lastDue = cutoff;
  }

  private isShutOut(event: Event): boolean {
    return event.slot >= 0 && event.timing === Timing.Sleep && event.due > this.cutoff;
  }

  private parkShutOut(): void {
    for (const sleep of this.listed.filter((event) => this.isShutOut(event))) this.park(sleep);
    this.lastDue = this.cutoff;
  }

  private park(sleep: Event): void {
    this.delete(sleep);
    (this.parked ??= new EventHeap()).push(sleep, sleep.due);
  }

  private unpark(parked: EventHeap, timer: Event | undefined): void {
    for (let sleep; (sleep = parked.firstPending()) !== undefined && admits(sleep, this.limit, timer);) {
      parked.drop();
      this.addSleep(sleep, timer);
    }
  }

  private beginCounting(): Map<number, number> {
    this.dueCounts = new Map();
    for (const event of this.listed) if (event.timing === Timing.Sleep) this.countIn(event);
    return this.dueCounts;
  }

  private countIn({ due }: Event): void {
    // The timer that set the cutoff has gone in this step, and this sleep must not be taken for one that it shut out.
    if (this.shutOut > 0 && due > this.cutoff) this.parkShutOut();
    this.dueCounts!.set(due, (this.dueCounts!.get(due) ?? 0) + 1);
  }

  private countOut(event: Event): void {
    if (event.timing !== Timing.Sleep) return;
    if (this.shutOut > 0 && this.isShutOut(event)) this.shutOut--;
    const count = this.dueCounts!.get(event.due)! - 1;
    if (count === 0) this.dueCounts!.delete(event.due);
    else this.dueCounts!.set(event.due, count);
  }
}

function admits(sleep: Event, limit: number, timer: Event | undefined): boolean {
  return sleep.due <= limit && (timer === undefined || precedes(sleep, timer));
}
