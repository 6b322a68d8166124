import { AsyncResource } from 'node:async_hooks';
import {
  type Action,
  Activity,
  CANCELLATION,
  CoverageCounter,
  current,
  type Event,
  type Extension,
  type Iteration,
  type Place,
  type Scope,
  type StateAction,
  type StateTable,
  type Task,
  Timing,
  Turn,
} from '../../../runtime/dist/index.js';
import type { Cell } from '../cell.js';
import type { Envelope } from '../inbox.js';
import { MustHandleError } from '../misuse.js';
import type { ActorTimer } from '../timer.js';
import { userPlace } from '../user-place.js';
import type { Host, Lane } from './host.js';
import { Narrator, nextTurn } from './narrator.js';

/**
 * Lets the schedule of one iteration decide which actor runs, and when timers fire.
 *
 * An actor with work holds the iteration open. A timer that is left running would make work for ever, so work that
 * comes more than `drain` timers after the test has settled holds nothing, and ends the iteration unless something
 * else holds it, such as a hot monitor. The whole iteration ends, never one timer: a heartbeat that stopped while its
 * watchdog went on would be a false alarm.
 */
export class ControlledHost implements Host, Extension {
  readonly tell: Host['tell'];
  /** The lanes that hold the iteration open. */
  holding = 0;
  private readonly lanes: ControlledLane[] = [];
  /** Those that were made inside `crashable`, and the few scopes that they share. */
  private readonly mortal = new Set<ControlledLane>();
  private readonly scopes = new Set<Scope>();

  constructor(readonly iteration: Iteration) {
    this.tell = iteration.recorder === null ? undefined : new Narrator(iteration.recorder).tell;
  }

  admit(): boolean {
    if (current.iteration === this.iteration) return true;
    if (current.iteration === null) return this.iteration.owns(null);
    throw new Error(
      'This actor runtime is left over from an earlier iteration. Make a new one each time that the test runs.',
    );
  }

  laneFor(cell: Cell): Lane {
    const lane = new ControlledLane(this, cell);
    this.lanes.push(lane);
    if (lane.origin.scope !== null) {
      this.mortal.add(lane);
      this.scopes.add(lane.origin.scope);
    }
    return lane;
  }

  fail(error: unknown): void {
    if (error instanceof MustHandleError) this.iteration.fail('safety', error.message);
    else this.iteration.threw(error);
  }

  uncaught(error: unknown): void {
    this.iteration.threw(error);
  }

  counterFor(table: StateTable): CoverageCounter | null {
    return CoverageCounter.of(this.iteration.session, table);
  }

  holdsOpen(): boolean {
    return this.holding > 0;
  }

  betweenSteps(): void {
    const { scopes } = this;
    const { size } = scopes;
    if (size === 0) return;
    for (const scope of scopes) if (scope.crashed) scopes.delete(scope);
    if (scopes.size === size) return;
    for (const lane of this.mortal) if (lane.origin.scope!.crashed && this.mortal.delete(lane)) lane.bury();
  }

  onQuiet(): void {
    // Otherwise a deadlock comes next, unless something outside wakes the test.
    if (!this.iteration.settled || this.holding > 0) return;
    this.onDeadlock();
    for (const { cell } of this.lanes) {
      const owed = cell.inbox.all().find((envelope) => envelope.mustHandle);
      if (owed !== undefined) return this.fail(new MustHandleError(cell, owed, 'ends with it still deferred'));
    }
  }

  onDeadlock(): void {
    const busy = this.lanes.map(({ cell }) => cell).filter((cell) => cell.job.inAction);
    const waiting = busy.find((cell) => cell.job.isReceiving);
    if (waiting !== undefined) this.reportDeadlock(waiting, 'waits for an event that cannot come');
    else if (busy.length > 0) this.reportDeadlock(busy[0], 'is stuck, and nothing is left that could wake it');
  }

  onStepLimit(): void {
    const holders = this.lanes.filter((lane) => lane.holds);
    const since = this.iteration.step / 2;
    const stuck = holders.find(({ cell, lastStep }) => cell.job.isReceiving && lastStep < since);
    if (stuck !== undefined) this.reportDeadlock(stuck.cell, 'waits for an event that never comes');
  }

  private reportDeadlock(cell: Cell, fate: string): void {
    this.iteration.fail('deadlock', `${cell.whereabouts} ${fate}`);
  }
}

const TIMER_PLACES = new WeakMap<ActorTimer, Place>();

/** An actor is one task, and each of its turns is an event. */
export class ControlledLane implements Lane, Action {
  /**
   * The parent of its turns and timers, whoever woke it. So they keep their keys when other actors run in another
   * order, and a crash of a sender does not take the receiver with it.
   */
  readonly origin: Activity;
  readonly task: Task;
  holds = false;
  lastStep = 0;
  /** Since when it has had one turn after another, with no wait between. */
  private readySince = 0;
  private readonly iteration: Iteration;
  private readonly context = new AsyncResource('Actor');

  constructor(
    private readonly host: ControlledHost,
    readonly cell: Cell,
  ) {
    const { iteration } = host;
    const creator = current.iteration === iteration ? current.activity : iteration.root;
    const { lastChild } = creator;
    this.iteration = iteration;
    this.origin = new Activity(creator, null);
    // What the creator awaits next is not this actor.
    creator.lastChild = lastChild;
    this.task = this.origin.beginTask(cell.ref.name);
    this.task.type = cell.type;
  }

  stamp(envelope: Envelope): void {
    envelope.sentAt = this.iteration.clock.now;
    envelope.rounds = this.iteration.event?.rounds ?? 0;
  }

  /**
   * The latency counts from when the actor could first have taken the event. If each turn had a latency of its own, a
   * periodic timer could fill an inbox faster than it drains, which no real event loop would do to a quick handler.
   */
  schedule(next: Envelope | null): void {
    const { clock, event: running, settings } = this.iteration;
    if (running?.action !== this) this.readySince = clock.now;
    const since = next === null ? clock.now : Math.max(next.sentAt, this.readySince, clock.now - settings.latency);
    const rounds = Math.max(running?.rounds ?? 0, next?.rounds ?? 0);
    this.hold(rounds <= settings.drain);
    const event = this.post(Timing.Ready, this, 0, since);
    event.rounds = rounds;
    if (!this.holds) event.age = Infinity;
  }

  rest(): void {
    this.hold(false);
  }

  /** Its task has crashed. Whoever waits for it to be idle must be woken in a step, so this takes one. */
  bury(): void {
    if (this.cell.isGone) return;
    const turn = new Turn(`${this.cell.type} is lost`, () => 'is lost in the crash');
    this.post(Timing.Ready, turn, 0).scope = null;
    void turn.comes.then(() => this.cell.abandon());
  }

  private hold(holds: boolean): void {
    if (holds !== this.holds) this.host.holding += holds ? 1 : -1;
    this.holds = holds;
  }

  arm(timer: ActorTimer): () => void {
    const event = this.post(Timing.Timer, new Firing(this.cell, timer), Math.max(1, Math.trunc(timer.ms)));
    // Later periods of a timer begin where no line of the user's is on the stack.
    if (event.place !== undefined) TIMER_PLACES.set(timer, event.place);
    else if (this.iteration.recorder !== null) event.place = TIMER_PLACES.get(timer);
    return () => this.iteration.queue.remove(event);
  }

  call(action: StateAction, actor: object, argument: unknown): unknown {
    const { iteration } = this;
    if (!iteration.owns(null)) throw CANCELLATION;
    // The first thing that the action starts carries the actor's task on.
    if (current.activity.passesOn) current.activity.lastChild = null;
    // An async handler with no `await` looks like a stand-in, but stands for nothing.
    iteration.nextLogic = action;
    const result = action.call(actor, argument as never);
    iteration.nextLogic = null;
    return result;
  }

  waiting(types: readonly string[]): (() => void) | undefined {
    const text = types.map((type) => `'${type}'`).join(' or ');
    return this.iteration.recorder?.waiting({ by: this.task, text, place: userPlace() });
  }

  fire(): void {
    this.lastStep = this.iteration.step;
    this.iteration.recorder?.amendStep({ text: nextTurn(this.cell) });
    this.context.runInAsyncScope(this.cell.turn, this.cell);
  }

  /** It has to read after "before", in the entry of an event that overtakes it. */
  describe(): string {
    const turn = nextTurn(this.cell);
    return turn === 'starts' ? 'the start' : turn.replace(/^(?:handles|looks at) (.*)/, '$1 is handled');
  }

  label(): string {
    return `${this.cell.type} ${nextTurn(this.cell)}`;
  }

  private post(timing: Timing, action: Action, delay: number, since?: number): Event {
    const { iteration } = this;
    iteration.owns(null);
    const { activity } = current;
    current.activity = this.origin;
    const event = iteration.post(timing, action, delay, null, since);
    current.activity = activity;
    event.task = this.task;
    return event;
  }
}

class Firing implements Action {
  constructor(
    private readonly cell: Cell,
    private readonly timer: ActorTimer,
  ) {}

  fire(): void {
    this.timer.fire();
  }

  describe(): string {
    return `${this.timer.ms} ms timer for ${this.timer.event.type} fires`;
  }

  label(): string {
    return `${this.cell.type}'s timer for ${this.timer.event.type} fires`;
  }
}
