import { type Event, precedes, Timing } from '../event.js';
import { DueQueue } from './due-queue.js';
import { EnabledSet } from './enabled-set.js';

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
 */
export class EventQueue {
  readonly candidates: EnabledSet;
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
  /** Callbacks that were posted in the poll phase. They are enabled only if the loop can come round. */
  private nextTurn: Event[] | null = null;
  private enabledTimer: Event | undefined = undefined;
  /** Whether there has been a timer, an immediate or a close callback. Most of the rules are about those. */
  private strict = false;

  constructor(private readonly latency: number) {
    this.candidates = new EnabledSet(latency);
  }

  add(event: Event): void {
    event.id = ++this.posted;
    event.pending = true;
    this.size++;
    this.alive++;
    if (event.timing !== Timing.Sleep) return this.addByPhase(event);
    this.sleeps.push(event);
    this.candidates.addSleep(event, this.timers?.peek());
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
    this.candidates.delete(event);
    this.queueOf(event.timing).remove(event);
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
    return this.timers !== null || this.candidates.hasHeldSleeps;
  }

  /** When the first timer is due that only the passing of time can bring ahead of other events. */
  nextFixedTime(): number {
    return Math.min(dueOf(this.timers), this.candidates.firstHeldDue());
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
   * Works out the candidates for the next step, and returns whether there is a choice.
   * There must be a pending event.
   */
  prepare(now: number): boolean {
    if (this.strict || this.nextTurn !== null) return this.prepareByPhase(now);
    const { candidates } = this;
    const sleep = this.sleeps.peek();
    const ready = this.ready.peek();
    if (sleep === undefined) candidates.natural = ready!;
    else {
      const latest = (ready === undefined || sleep.due < ready.due ? sleep : ready).due + this.latency;
      candidates.admitSleeps(Math.max(now, latest), undefined);
      candidates.natural = ready === undefined || sleep.due <= now ? sleep : ready;
    }
    return candidates.size > 1;
  }

  private prepareByPhase(now: number): boolean {
    const { candidates } = this;
    let immediate = this.immediates?.peek();
    if (immediate !== undefined && immediate.id <= this.batchEnd) {
      candidates.natural = immediate;
      return false;
    }
    const closer = this.closers?.peek();
    if (closer !== undefined) {
      if (this.phase === 'check' || closer.id <= this.closingEnd) {
        candidates.natural = closer;
        return false;
      }
      if (immediate === undefined) immediate = closer;
      else candidates.delete(closer);
    }
    if (this.nextTurn !== null && (immediate === undefined || this.phase !== 'poll')) {
      for (const event of this.nextTurn) if (event.pending) this.addReady(event);
      this.nextTurn = null;
    }

    let limit = Math.max(now, this.horizon());
    if (immediate !== undefined) {
      candidates.add(immediate);
      if (this.phase === 'poll') limit = -1;
      else if (this.phase === 'timers') limit = Math.min(immediate.due, closer?.due ?? Infinity);
    }
    this.admitTimed(limit);

    const timed = this.firstTimed();
    const ready = this.ready.peek();
    if (timed !== undefined && timed.due <= now && candidates.isEnabled(timed)) candidates.natural = timed;
    else if (immediate !== undefined && (ready === undefined || (this.phase !== 'check' && this.phase !== 'close')))
      candidates.natural = immediate;
    else candidates.natural = ready ?? timed!;
    return candidates.size > 1;
  }

  /** Takes the event that runs now. `picked` tells whether the scheduler has seen the candidates. */
  take(event: Event, picked: boolean): void {
    this.remove(event);
    this.candidates.endPick(event, picked);
    if (event.timing === Timing.Immediate) {
      if (event.id > this.batchEnd) this.batchEnd = this.posted;
      this.phase = 'check';
    } else if (event.timing === Timing.Closing) {
      if (event.id > this.closingEnd) this.closingEnd = this.posted;
      this.phase = 'close';
    } else if (event.timing === Timing.Timer || event.timing === Timing.Sleep) this.phase = 'timers';
    else if (event.timing !== Timing.Effect) this.phase = 'poll';
  }

  /** Enables exactly the timer and the sleeps that are due by `limit` and not behind another timer. */
  private admitTimed(limit: number): void {
    const timer = this.timers?.peek();
    const wanted = timer !== undefined && timer.due <= limit ? timer : undefined;
    if (this.enabledTimer !== wanted) {
      if (this.enabledTimer !== undefined) this.candidates.delete(this.enabledTimer);
      if (wanted !== undefined) this.candidates.add(wanted);
      this.enabledTimer = wanted;
    }
    this.candidates.admitSleeps(limit, timer);
  }

  /** The queue of a pending event. */
  private queueOf(timing: Timing): DueQueue {
    if (timing === Timing.Sleep) return this.sleeps;
    if (timing === Timing.Timer) return this.timers!;
    if (timing === Timing.Immediate) return this.immediates!;
    return timing === Timing.Closing ? this.closers! : this.ready;
  }

  private addReady(event: Event): void {
    this.ready.push(event);
    this.candidates.add(event);
  }
}

function dueOf(queue: DueQueue | null): number {
  return queue?.peek()?.due ?? Infinity;
}
