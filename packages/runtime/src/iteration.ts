import { Activity } from './activity.js';
import { Bug, messageOf } from './bug.js';
import { CANCELLATION } from './cancellation.js';
import { Clock } from './clock.js';
import { current } from './current.js';
import { endAtStepLimit, endInEndlessStep, endQuietly, endWithLeftovers } from './ending.js';
import { Entropy } from './entropy.js';
import { type Action, Event, precedes, Timing } from './event.js';
import { type Extension, Extensions } from './extension.js';
import { Outside } from './outside.js';
import { uncaught } from './process-events.js';
import { EventQueue, SLACK } from './queue/event-queue.js';
import type { Recorder } from './recorder.js';
import type { ChoiceKind, Scheduler } from './scheduler.js';
import type { Session } from './session.js';
import type { Settings } from './settings.js';
import type { AnyFunction } from './shims/patch.js';
import type { Site } from './site.js';
import type * as Specs from './specs/controlled/index.js';
import type { BugKind } from './story.js';

export type Outcome =
  | 'passed'
  | 'failed'
  | 'cut' // It reached the step limit.
  | 'discarded' // It took an order that proved impossible, or a replay left its trace. It says nothing about the test.
  | 'uncontrolled'; // It depends on something outside; see `Outside.problem`.

/** A step may resume this many continuations for each step that the limit allows, before it counts as endless. */
const TICKS_PER_STEP = 50;
const LEAST_TICKS = 10_000;

let serial = 0;
/** Loaded on first use, since most tests have none. */
let specs: typeof Specs | undefined;

/** One run of a test. The driver calls `advance` each time the microtask queue has run dry. */
export class Iteration {
  readonly serial = ++serial;
  readonly queue: EventQueue;
  readonly clock = new Clock(this);
  readonly root = new Activity(null, null);
  /** The test's own call is step 0. */
  step = -1;
  /** The event of the running step. */
  event: Event | null = null;
  outcome: Outcome | null = null;
  bug: Bug | null = null;
  /** Whether the test's promise has been fulfilled. */
  settled = false;
  /** Whether a stand-in or sleep was delayed. */
  slowed = false;
  stepLimit: number;
  hitStepLimit = false;
  /** Whether it ended while leftover work was still going on. */
  cutLeftovers = false;
  /** Stand-in calls in this step that were not delayed. */
  inlineCalls = 0;
  /** The same, over all steps. */
  allInlineCalls = 0;
  /** Stand-ins are being polled, so each is delayed; see stand-in.ts. */
  polling = false;
  /** A model is being run: the order is the natural one, with no decision and no entry in the story. */
  runsModel = false;
  /** The steps that went into models. They do not count towards the step limit. */
  modelSteps = 0;
  /** The function that is about to be called, if that is known to be no stand-in: a test, a hook, a handler. */
  nextLogic: AnyFunction | null = null;
  /** Made on first use. */
  usedEntropy: Entropy | null = null;
  usedOutside: Outside | null = null;
  extensions: Extensions | null = null;

  /** How many continuations have run. */
  ticks = 0;

  /** The count of ticks at which the running step is taken to be endless. */
  private lastTick = 0;
  private readonly mostTicks: number;

  constructor(
    readonly test: (context: unknown) => unknown,
    readonly settings: Settings,
    private readonly scheduler: Scheduler,
    readonly session: Session,
    /** Present only when the story is wanted, which is never during the search. */
    readonly recorder: Recorder | null = null,
  ) {
    this.queue = new EventQueue(settings.latency);
    this.stepLimit = settings.maxSteps;
    this.mostTicks = Math.max(LEAST_TICKS, TICKS_PER_STEP * settings.maxSteps);
    this.root.passesOn = true;
    recorder?.attach(this);
  }

  /** The event of the running step, or the root in step 0. */
  get stepActivity(): Activity {
    return this.event ?? this.root;
  }

  get entropy(): Entropy {
    return (this.usedEntropy ??= new Entropy(this));
  }

  get outside(): Outside {
    return (this.usedOutside ??= new Outside(this));
  }

  /** The way into this engine for every copy of `heddle/runtime`. */
  get specs(): typeof Specs {
    return (specs ??= require('./specs/controlled/index.js') as typeof Specs);
  }

  /** This iteration's one instance of `Part`, made on first use. */
  extension<T extends Extension & object>(Part: new (iteration: Iteration) => T): T {
    return (this.extensions ??= new Extensions()).get(Part, this);
  }

  /**
   * Posts an event on behalf of the running code. `delay` is for timers and sleeps. `since` backdates the event, so
   * that it shares the latency of an earlier one.
   * The event carries no async context: an action that calls the user's code restores that itself.
   */
  post(timing: Timing, action: Action, delay = 0, site: Site | null = null, since?: number): Event {
    const event = new Event(current.iteration === this ? current.activity : this.root, site, timing, action);
    event.due = since ?? this.clock.dueAfter(delay);
    if (delay === 0 && this.event !== null) event.depth = this.event.depth + 1;
    if (this.settled) this.countLeftover(event, delay);
    this.queue.add(event);
    this.recorder?.posted(event);
    this.usedOutside?.wake();
    return event;
  }

  private countLeftover(event: Event, delay: number): void {
    event.rounds = (this.event?.rounds ?? 0) + (delay > 0 ? 1 : 0);
    if (!this.extensions?.holdOpen()) event.age = (this.event?.age ?? 0) + 1;
  }

  /** Says that `part` is called next, as a part of the test itself: in the test's task, and as no stand-in. */
  handOver(part: AnyFunction): void {
    this.nextLogic = part;
    this.root.lastChild = null;
    current.activity = this.root;
  }

  /** Asks the schedule for an integer in [0, count), where 0 is the natural value. */
  choose(kind: ChoiceKind, count: number, probability?: number): number {
    if (this.outcome !== null || this.runsModel) return 0;
    return this.scheduler.choose(kind, count, current.activity.nextKey(), this.step, probability);
  }

  /** Ends the iteration with a bug, unless it has ended already. To stop the running code too, call `cancel` next. */
  fail(kind: BugKind, message: string, error?: unknown): void {
    this.failWith(new Bug(kind, message, error));
  }

  /** The test, or one of its callbacks, threw. */
  threw(error: unknown): void {
    if (error !== CANCELLATION && this.outcome === null) this.failWith(Bug.thrown(error));
  }

  rejected(reason: unknown): void {
    if (reason !== CANCELLATION) this.fail('unhandled-rejection', messageOf(reason), reason);
  }

  end(outcome: Exclude<Outcome, 'failed'>): void {
    this.outcome ??= outcome;
    this.usedOutside?.wake();
  }

  /** Counts one continuation, to bound a loop that never leaves the microtask queue. */
  tick(): void {
    if (++this.ticks === this.lastTick) endInEndlessStep(this);
  }

  /** `cause` is the sleep or the stand-in's frame. */
  markSlow(cause: Activity): void {
    this.slowed = true;
    this.recorder?.slow(cause);
  }

  /** Marks the pending sleeps that `running` overtakes, or that are later by now than Node would let them be. */
  gradeSleeps(running: Event | null): void {
    if (!this.slowed || this.recorder !== null) this.markOvertaken(running);
  }

  private markOvertaken(running: Event | null): void {
    const first = this.queue.firstSleep();
    if (first === undefined) return;
    const timed = running !== null && (running.timing === Timing.Timer || running.timing === Timing.Sleep);
    const { now } = this.clock;
    if (first.due + SLACK >= now && !(timed && precedes(first, running))) return;
    this.slowed = true;
    for (const sleep of this.recorder?.pendingSleeps() ?? []) {
      if (sleep.due + SLACK < now || (timed && precedes(sleep, running))) this.markSlow(sleep);
    }
  }

  /** Takes one step. If there is none to take, the iteration has an outcome afterwards, or waits for the outside. */
  advance(): boolean {
    if (this.outcome !== null) return false;
    if (this.step < 0) return this.callTest();
    if (this.usedOutside?.isAwaited()) return false;
    this.extensions?.tell('betweenSteps');
    const event = this.outcome === null ? this.nextEvent() : null;
    if (event === null) return false;

    this.event = event;
    this.beginStep(event);
    this.clock.beginStep(event);
    this.recorder?.beginStep(event);
    this.gradeSleeps(event);
    if (this.outcome !== null) return false;
    try {
      event.action.fire(event);
    } catch (error) {
      uncaught(this, error);
    }
    return true;
  }

  private failWith(bug: Bug): void {
    if (this.outcome !== null) return;
    this.outcome = 'failed';
    this.bug = bug;
    this.recorder?.failed(bug);
  }

  private beginStep(activity: Activity): void {
    this.step++;
    this.lastTick = this.ticks + this.mostTicks;
    this.inlineCalls = 0;
    current.activity = activity;
    current.site = null;
    this.nextLogic = null;
  }

  private callTest(): true {
    this.beginStep(this.root);
    try {
      const { test } = this;
      this.nextLogic = test;
      const result = test(this.session.context);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then !== 'function') this.settled = true;
      else {
        (result as PromiseLike<unknown>).then(
          () => this.owns(null) && (this.settled = true),
          (error) => this.owns(null) && this.threw(error),
        );
      }
    } catch (error) {
      this.threw(error);
    }
    return true;
  }

  /** Whether code of this iteration that is about to go on, after waiting at `site`, may do so. */
  owns(site: Site | null): boolean {
    if (this.outcome === null && current.iteration !== this) this.outside.woke(site);
    return this.outcome === null;
  }

  private nextEvent(): Event | null {
    const { queue } = this;
    const { candidates } = queue;
    for (;;) {
      const done = this.settled && !this.extensions?.holdOpen();
      if (queue.size === 0 || (done && queue.alive === 0)) {
        if (endQuietly(this, done)) return null;
        continue;
      }
      if (this.step - this.modelSteps >= this.stepLimit && endAtStepLimit(this, done)) return null;
      const picked = queue.prepare(this.clock.now) && !this.runsModel;
      if (this.usedOutside !== null && !done && this.usedOutside.blocks(candidates.natural)) return null;
      const event = picked ? this.scheduler.pick(candidates, this.step + 1) : candidates.natural;
      if (done && event.age > this.settings.drain) endWithLeftovers(this);
      if (this.outcome !== null) return null;
      this.recorder?.take(event);
      queue.take(event, picked);
      if (event.scope === null || !event.scope.crashed) return event;
    }
  }
}
