import { type Event, precedes, Timing } from '../event.js';
import type { Candidates } from '../scheduler.js';
import { DueQueue } from './due-queue.js';
import { EventHeap } from './event-heap.js';

/** How many milliseconds late a timer or an immediate may be. */
export const SLACK = 4;

/** Where Node's event loop would be. A test starts in no phase, as a main script does. */
type Phase = 'none' | 'timers' | 'poll' | 'check' | 'close';

/**
 * The pending events of one iteration, and the rules for which of them may run next:
 *
 * - No event may be later than its slack allows (`SLACK` for timers and immediates, the latency for the rest). The
 *   earliest such deadline is the horizon, and nothing that is due beyond it can run.
 * - Timers fire in due order. A sleep can fall behind later timers, but never gets ahead of an earlier one.
 * - Immediates are first-in first-out, and those that were queued when the check phase began run without a break.
 * - Close callbacks follow the immediates of their turn, in the same way.
 * - While an immediate or a close callback is queued, the loop cannot come round: the poll phase is followed by no timer and by no I/O that
 *   it started itself, and the timers phase only by timers that were due already.
 *
 * The enabled set is kept up to date by changes, so a step's cost does not grow with the number of pending events.
 * What few steps need has a method of its own, since V8 inlines only so many bytes into one function.
 */
export class EventQueue implements Candidates {
  enabled: Event[] = [];
  fresh: Event[] = [];
  natural!: Event;
  last: Event | null = null;
  size = 0;
  /** How many pending events would keep Node alive. */
  alive = 0;

  private posted = 0;
  private phase: Phase = 'none';
  /** The immediates up to this id belong to the check phase that is under way. */
  private batchEnd = 0;
  /** The same for the close phase. */
  private closingEnd = 0;
  private closers: DueQueue | null = null;
  private timers: DueQueue | null = null;
  private immediates: DueQueue | null = null;
  private readonly ready = new DueQueue();
  private readonly sleeps = new DueQueue();
  /** The sleeps that are not enabled. */
  private parked: EventHeap | null = null;
  /** Callbacks that were posted in the poll phase. They are enabled only if the loop can come round. */
  private nextTurn: Event[] | null = null;
  private enabledTimer: Event | undefined = undefined;
  /** No enabled sleep comes after this one. */
  private lastSleep: Event | undefined = undefined;
  /** Whether there has been a timer, an immediate or a close callback. Most of the rules are about those. */
  private strict = false;
  /** The last step's time limit. A new sleep that is due by then is enabled at once, since it will most likely stay so. */
  private limit: number;

  constructor(private readonly latency: number) {
    this.limit = latency;
  }

  add(event: Event): void {
    event.id = ++this.posted;
    event.pending = true;
    this.size++;
    this.alive++;
    if (event.timing !== Timing.Sleep) return this.addByPhase(event);
    this.sleeps.push(event);
    this.place(event, this.limit, this.timers?.peek());
  }

  private addByPhase(event: Event): void {
    const { timing } = event;
    if (timing === Timing.Timer || timing === Timing.Immediate || timing === Timing.Closing) {
      this.strict = true;
      if (timing === Timing.Timer) (this.timers ??= new DueQueue()).push(event);
      else if (timing === Timing.Immediate) (this.immediates ??= new DueQueue()).push(event);
      else (this.closers ??= new DueQueue()).push(event);
    } else if (timing === Timing.Callback && this.phase === 'poll') (this.nextTurn ??= []).push(event);
    else this.addReady(event);
  }

  /** Does nothing if the event has run or was removed before. */
  remove(event: Event): void {
    if (!event.pending) return;
    event.pending = false;
    this.size--;
    if (event.keepsAlive) this.alive--;
    this.disable(event);
    (event.timing === Timing.Sleep ? this.sleeps : this.queueOf(event.timing)).remove(event);
  }

  keepAlive(event: Event, keepsAlive: boolean): void {
    if (event.pending && event.keepsAlive !== keepsAlive) this.alive += keepsAlive ? 1 : -1;
    event.keepsAlive = keepsAlive;
  }

  /** The latest time that the clock may reach while the pending events wait. */
  horizon(): number {
    const strict = Math.min(dueOf(this.timers), dueOf(this.immediates), dueOf(this.closers)) + SLACK;
    return Math.min(strict, Math.min(dueOf(this.sleeps), dueOf(this.ready)) + this.latency);
  }

  /** Whether `nextFixedTime` can be finite. */
  get mayHaveFixedTime(): boolean {
    return this.timers !== null || this.parked !== null;
  }

  /** When the first timer is due that only the passing of time can bring ahead of other events. */
  nextFixedTime(): number {
    return Math.min(dueOf(this.timers), this.parked?.firstPending()?.due ?? Infinity);
  }

  /** The pending timer or sleep that is due first. */
  firstTimed(): Event | undefined {
    const timer = this.timers?.peek();
    const sleep = this.sleeps.peek();
    return timer === undefined || (sleep !== undefined && precedes(sleep, timer)) ? sleep : timer;
  }

  /** When the first timer or sleep is due that keeps Node alive, and has been pending for half of the iteration. */
  firstLongWait(): number | undefined {
    const timed = [...(this.timers?.all() ?? []), ...this.sleeps.all()];
    const old = timed.filter((event) => event.keepsAlive && 2 * event.id < this.posted);
    return old.length === 0 ? undefined : old.reduce((first, { due }) => Math.min(first, due), Infinity);
  }

  firstSleep(): Event | undefined {
    return this.sleeps.peek();
  }

  /**
   * Works out `natural` and `enabled` for the next step, and returns whether there is a choice.
   * There must be a pending event.
   */
  prepare(now: number): boolean {
    if (this.strict || this.nextTurn !== null) return this.prepareByPhase(now);
    const sleep = this.sleeps.peek();
    const ready = this.ready.peek();
    if (sleep === undefined) this.natural = ready!;
    else {
      const latest = (ready === undefined || sleep.due < ready.due ? sleep : ready).due + this.latency;
      const limit = latest > now ? latest : now;
      if (limit !== this.limit || this.parked !== null) this.admitSleeps(limit, undefined);
      this.natural = ready === undefined || sleep.due <= now ? sleep : ready;
    }
    return this.enabled.length > 1;
  }

  private prepareByPhase(now: number): boolean {
    let immediate = this.immediates?.peek();
    if (immediate !== undefined && immediate.id <= this.batchEnd) {
      this.natural = immediate;
      return false;
    }
    const closer = this.closers?.peek();
    if (closer !== undefined) {
      if (this.phase === 'check' || closer.id <= this.closingEnd) {
        this.natural = closer;
        return false;
      }
      if (immediate === undefined) immediate = closer;
      else this.disable(closer);
    }
    if (this.nextTurn !== null && (immediate === undefined || this.phase !== 'poll')) {
      for (const event of this.nextTurn) if (event.pending) this.addReady(event);
      this.nextTurn = null;
    }

    let limit = Math.max(now, this.horizon());
    if (immediate !== undefined) {
      this.enable(immediate);
      if (this.phase === 'poll') limit = -1;
      else if (this.phase === 'timers') limit = Math.min(immediate.due, closer?.due ?? Infinity);
    }
    this.admitTimed(limit);

    const timed = this.firstTimed();
    const ready = this.ready.peek();
    if (timed !== undefined && timed.slot >= 0 && timed.due <= now) this.natural = timed;
    else if (immediate !== undefined && (ready === undefined || (this.phase !== 'check' && this.phase !== 'close')))
      this.natural = immediate;
    else this.natural = ready ?? timed!;
    return this.enabled.length > 1;
  }

  /** Takes the event that runs now. `picked` tells whether the scheduler has seen the candidates. */
  take(event: Event, picked: boolean): void {
    this.remove(event);
    this.last = event;
    const { fresh } = this;
    if (picked || this.enabled.length === 0) while (fresh.length > 0) fresh.pop();
    if (event.timing === Timing.Sleep) this.phase = 'timers';
    else this.enterPhaseOf(event);
  }

  private enterPhaseOf(event: Event): void {
    if (event.timing === Timing.Immediate) {
      if (event.id > this.batchEnd) this.batchEnd = this.posted;
      this.phase = 'check';
    } else if (event.timing === Timing.Closing) {
      if (event.id > this.closingEnd) this.closingEnd = this.posted;
      this.phase = 'close';
    } else if (event.timing === Timing.Timer) this.phase = 'timers';
    else if (event.timing !== Timing.Effect) this.phase = 'poll';
  }

  /** Enables exactly the timer and the sleeps that are due by `limit` and not behind another timer. */
  private admitTimed(limit: number): void {
    const timer = this.timers?.peek();
    const wanted = timer !== undefined && timer.due <= limit ? timer : undefined;
    if (this.enabledTimer !== wanted) {
      if (this.enabledTimer !== undefined) this.disable(this.enabledTimer);
      if (wanted !== undefined) this.enable(wanted);
      this.enabledTimer = wanted;
    }
    this.admitSleeps(limit, timer);
  }

  private admitSleeps(limit: number, timer: Event | undefined): void {
    this.limit = limit;
    const { lastSleep } = this;
    if (lastSleep !== undefined && !admits(lastSleep, limit, timer)) this.parkAgain(limit, timer);
    const { parked } = this;
    if (parked !== null && parked.firstRank() <= limit) this.unpark(parked, limit, timer);
  }

  private unpark(parked: EventHeap, limit: number, timer: Event | undefined): void {
    for (
      let sleep = parked.firstPending();
      sleep !== undefined && admits(sleep, limit, timer);
      sleep = parked.firstPending()
    ) {
      parked.drop();
      this.place(sleep, limit, timer);
    }
  }

  /** The one case that takes time in proportion to the enabled events: something new has to come before some sleeps. */
  private parkAgain(limit: number, timer: Event | undefined): void {
    this.lastSleep = undefined;
    for (const sleep of this.enabled.filter((event) => event.timing === Timing.Sleep)) this.place(sleep, limit, timer);
  }

  /** Enables a sleep or parks it. */
  private place(sleep: Event, limit: number, timer: Event | undefined): void {
    if (!admits(sleep, limit, timer)) return this.park(sleep);
    this.enable(sleep);
    const { lastSleep } = this;
    if (lastSleep === undefined || precedes(lastSleep, sleep)) this.lastSleep = sleep;
  }

  private park(sleep: Event): void {
    this.disable(sleep);
    (this.parked ??= new EventHeap()).push(sleep, sleep.due);
  }

  /** The queue of a pending event that is no sleep. */
  private queueOf(timing: Timing): DueQueue {
    if (timing === Timing.Timer) return this.timers!;
    if (timing === Timing.Immediate) return this.immediates!;
    return timing === Timing.Closing ? this.closers! : this.ready;
  }

  private addReady(event: Event): void {
    this.ready.push(event);
    this.enable(event);
  }

  private enable(event: Event): void {
    if (event.slot >= 0) return;
    const { enabled, fresh } = this;
    enabled[(event.slot = enabled.length)] = event;
    fresh[fresh.length] = event;
  }

  private disable(event: Event): void {
    const { slot } = event;
    if (slot < 0) return;
    const { enabled } = this;
    const last = enabled.pop()!;
    if (last !== event) enabled[(last.slot = slot)] = last;
    event.slot = -1;
  }
}

function dueOf(queue: DueQueue | null): number {
  return queue?.peek()?.due ?? Infinity;
}

function admits(sleep: Event, limit: number, timer: Event | undefined): boolean {
  return sleep.due <= limit && (timer === undefined || precedes(sleep, timer));
}
