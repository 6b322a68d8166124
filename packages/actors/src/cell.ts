import { type AnyEvent, CANCELLATION, isEvent, type StateAction, type StateTable } from '../../runtime/dist/index.js';
import { Address } from './actor-ref.js';
import type { Actor } from './actor.js';
import type { Group } from './event-group.js';
import type { Lane } from './hosts/host.js';
import { type Envelope, Inbox, type Selector } from './inbox.js';
import type { Log } from './log.js';
import { DEFAULT, Machine, type Steps, type Transition } from './machine.js';
import { Misuse, MustHandleError } from './misuse.js';
import { Halted, Receiver } from './receiver.js';
import type { System } from './system.js';
import type { ActorTimer } from './timer.js';

/** A chain of raises and transitions gives other actors a turn after this many actions. */
const ACTIONS_PER_TURN = 100;

/** The life of one actor. A *job* is all that follows from one event, or from the start; jobs never overlap. */
export class Cell {
  readonly ref: Address;
  readonly inbox = new Inbox();
  readonly log: Log;
  readonly lane: Lane;
  actor!: Actor;
  machine: Machine | undefined = undefined;
  timers: Set<ActorTimer> | null = null;
  receiver: Receiver | null = null;
  /** The event that is being handled. */
  event: AnyEvent | undefined = undefined;
  inAction = false;
  started = false;
  /** It will halt as soon as its job has ended. */
  halting = false;
  /** It takes no more events. Its `onHalt` may still be running. */
  halted = false;

  private scheduled = false;
  /** True from birth, so that nothing is scheduled before the constructor has returned. */
  private inJob = true;
  private busy = false;
  private jobGroup: Group | null = null;
  private steps: Steps | null = null;
  private asked: Transition | undefined = undefined;
  /** The next action of a job that has given up its turn. */
  private paused: StateAction | undefined = undefined;
  private input: unknown = undefined;
  /** The promise of the running action. */
  private pending: object | null = null;

  constructor(
    readonly system: System,
    readonly type: string,
    readonly isMachine: boolean,
    id: number,
    name: string | undefined,
  ) {
    this.ref = new Address(this, id, name ?? `${type}(${id})`);
    this.log = system.log;
    this.lane = system.host.laneFor(this);
  }

  get group(): Group | null {
    return this.receiver?.group ?? this.jobGroup;
  }

  get isGone(): boolean {
    return this.halted && !this.inJob;
  }

  get hasPaused(): boolean {
    return this.paused !== undefined;
  }

  /** Its name, and its class if the name does not tell. */
  get title(): string {
    const { name } = this.ref;
    return name.includes(this.type) ? name : `${name} (${this.type})`;
  }

  /** The start of a message: `Door(1) in state 'open', handling 'push',`. */
  get whereabouts(): string {
    const state = this.isMachine && this.machine ? ` in state '${this.machine.top.name}'` : '';
    const doing = this.event
      ? `, handling '${this.event.type}',`
      : this.inJob && !this.halted
        ? ', while starting,'
        : '';
    return `${this.title}${state}${doing}`;
  }

  /** The constructor has returned. */
  born(table: StateTable, input: unknown, group: Group | null): void {
    this.machine = new Machine(this, table, this.system.host.counterFor?.(table) ?? null);
    this.input = input;
    (this.jobGroup = group)?.hold();
    this.inJob = false;
    this.update();
  }

  deliver(envelope: Envelope): void {
    if (this.halted) return this.drop(envelope);
    envelope.group?.hold();
    this.lane.stamp?.(envelope);
    this.inbox.add(envelope);
    if (!this.scheduled) this.update();
  }

  /** Takes an event out of the inbox. Its group is then the caller's to release. */
  take(envelope: Envelope, verb: string): void {
    this.inbox.remove(envelope);
    if (this.log.detailed) this.log.dequeue(this, envelope, verb);
    envelope.timer?.taken();
  }

  ask(transition: Transition): void {
    this.machine?.check(transition, this.asked);
    if (this.inAction) this.asked = transition;
    else this.requestHalt();
  }

  requestHalt(): void {
    this.halting = true;
    this.update();
  }

  receive(types: readonly string[], accepts: Selector['accepts']): Promise<AnyEvent> {
    if (!this.inAction) throw new Misuse(`${this.whereabouts} calls receive() outside its actions.`);
    const promise = (this.receiver ??= new Receiver(this)).receive(types, accepts);
    this.update();
    return promise;
  }

  /** The host calls this, once for each `lane.schedule()`. */
  turn(): void {
    this.scheduled = false;
    if (this.inAction) this.serveReceiver();
    else {
      this.inJob = true;
      this.run(this.firstAction());
    }
    this.update();
  }

  /** Asks for a turn if there is a use for one, and keeps the system's count of busy actors right. */
  private update(): void {
    if (!this.scheduled) {
      const free = this.started && !this.inJob && !this.halting && !this.halted;
      const next = free ? this.inbox.first(this.machine!) : null;
      this.scheduled = next !== null || this.wantsOtherTurn();
      if (this.scheduled) this.lane.schedule(next);
    }
    if (!this.scheduled && !this.inJob) this.lane.rest?.();
    const busy = this.scheduled || (this.inJob && !this.receiver?.waits.length);
    if (busy === this.busy) return;
    this.busy = busy;
    this.system.countBusy(busy ? 1 : -1);
  }

  private wantsOtherTurn(): boolean {
    const { receiver, machine } = this;
    if (receiver !== null) return receiver.waits.length > 0 && (this.halting || receiver.hasNews());
    if (this.inJob || this.halted) return this.paused !== undefined;
    return !this.started || this.halting || machine!.wantsDefault();
  }

  private serveReceiver(): void {
    const { receiver } = this;
    if (receiver === null) return;
    if (!this.halting) receiver.serve();
    else if (receiver.waits.length > 0 && !receiver.abort()) this.resume(undefined);
  }

  private firstAction(): StateAction | undefined {
    const { paused } = this;
    const machine = this.machine!;
    this.paused = undefined;
    if (this.halting) return undefined;
    if (paused !== undefined) return paused;
    if (!this.started) return this.startAction();
    const envelope = this.inbox.first(machine);
    if (envelope === null && !machine.wantsDefault()) return undefined;
    const event = (this.event = envelope?.event ?? DEFAULT);
    if (envelope !== null) {
      this.jobGroup = envelope.group;
      this.take(envelope, this.log.detailed && machine.ignores(event.type) ? 'ignores' : 'handles');
    }
    const action = machine.plainAction(event.type);
    if (action !== undefined) return action;
    this.steps = machine.handle(event);
    return this.nextAction();
  }

  private startAction(): StateAction | undefined {
    const { input, actor } = this;
    this.started = true;
    this.input = undefined;
    this.event = isEvent(input) ? input : undefined;
    this.steps = this.machine!.start(actor.onStart && (() => this.lane.call(actor.onStart!, actor, input)));
    return this.nextAction();
  }

  private nextAction(): StateAction | undefined {
    const { asked } = this;
    this.asked = undefined;
    if (asked?.kind === 'halt') {
      this.halting = true;
      return undefined;
    }
    if (this.steps === null && asked === undefined) return undefined;
    return (this.steps ??= this.machine!.follow(asked)).next(asked).value ?? undefined;
  }

  /** Runs actions until the job has ended, or has to wait. */
  private run(first: StateAction | undefined): void {
    for (let action = first, count = 0; action !== undefined; action = this.nextAction()) {
      if (++count > ACTIONS_PER_TURN) {
        this.paused = action;
        return;
      }
      if (!this.perform(action)) return;
    }
    this.steps = null;
    if (this.halting && !this.halted) return this.halt();
    this.event = undefined;
    this.inJob = false;
    this.jobGroup?.release();
    this.jobGroup = null;
    if (this.halted) this.system.remove(this);
  }

  /** Returns whether the job can go on at once. */
  private perform(action: StateAction): boolean {
    this.inAction = true;
    try {
      const result = this.lane.call(action, this.actor, this.event) as PromiseLike<unknown> | undefined;
      if (typeof result?.then === 'function') {
        this.waitFor(Promise.resolve(result));
        return false;
      }
      if (this.receiver === null) return this.endAction(undefined);
      throw new Misuse(`${this.whereabouts} calls receive() and does not wait for it. Make the action async.`);
    } catch (error) {
      return this.endAction({ error });
    }
  }

  private waitFor(pending: Promise<unknown>): void {
    this.pending = pending;
    pending.then(
      () => this.pending === pending && this.resume(undefined),
      (error) => this.pending === pending && this.resume({ error }),
    );
  }

  private resume(thrown: { error: unknown } | undefined): void {
    this.pending = null;
    if (!this.endAction(thrown)) return;
    this.run(this.nextAction());
    this.update();
  }

  /** Returns false if the test has ended, and nothing more may run. */
  private endAction(thrown: { error: unknown } | undefined): boolean {
    if (thrown !== undefined && thrown.error === CANCELLATION) return false;
    this.inAction = false;
    if (thrown !== undefined) this.asked = this.recover(thrown.error) ? undefined : { kind: 'halt' };
    this.receiver?.close();
    this.receiver = null;
    return true;
  }

  /** Returns whether the actor carries on. */
  private recover(thrown: unknown): boolean {
    if (thrown instanceof Halted && this.halting) return false;
    let error = thrown;
    try {
      const outcome = error instanceof Misuse ? 'fail' : this.actor.onError?.(error, this.event);
      if (outcome === 'continue' || outcome === 'halt') {
        if (this.log.detailed) this.log.error(this, error);
        return outcome === 'continue';
      }
    } catch (second) {
      error = second;
    }
    this.jobGroup?.fail(error);
    this.receiver?.group?.fail(error);
    this.system.fail(this, error);
    return false;
  }

  /** Ends it on the spot and runs none of its code: its constructor has thrown, or its task has crashed. */
  abandon(): void {
    this.shut();
    this.endAction(undefined);
    this.pending = null;
    this.paused = undefined;
    this.scheduled = false;
    this.run(undefined);
    this.update();
  }

  private shut(): void {
    this.halted = true;
    if (this.timers !== null) for (const timer of this.timers) timer.stop();
    for (const envelope of this.inbox.all()) {
      this.inbox.remove(envelope);
      this.drop(envelope);
      envelope.group?.release();
    }
  }

  private halt(): void {
    this.shut();
    this.run(this.started ? this.actor.onHalt : undefined);
  }

  private drop(envelope: Envelope): void {
    this.log.drop(this, envelope);
    if (!envelope.mustHandle) return;
    const error = new MustHandleError(this, envelope, 'has halted');
    envelope.group?.fail(error);
    this.system.fail(this, error);
  }
}
