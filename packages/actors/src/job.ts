import { type AnyEvent, CANCELLATION, isEvent, type StateAction } from '../../runtime/dist/index.js';
import type { Cell } from './cell.js';
import type { Group } from './event-group.js';
import type { Envelope, Selector } from './inbox.js';
import { DEFAULT, type Steps, type Transition } from './machine.js';
import { Misuse } from './misuse.js';
import { Halted, Receiver } from './receiver.js';

/** A chain of raises and transitions gives other actors a turn after this many actions. */
const ACTIONS_PER_TURN = 100;

/** Runs all that follows from one event, or from the start. An actor's jobs never overlap, so one object serves all. */
export class Job {
  /** True from the actor's birth, so that nothing is scheduled before its constructor has returned. */
  underWay = true;
  inAction = false;
  /** The event that is being handled. */
  event: AnyEvent | undefined = undefined;
  receiver: Receiver | null = null;
  /** The next action, if the job has given up its turn. */
  paused: StateAction | undefined = undefined;

  private ownGroup: Group | null = null;
  private steps: Steps | null = null;
  private asked: Transition | undefined = undefined;
  private input: unknown = undefined;
  /** The promise of the running action. */
  private pending: object | null = null;

  constructor(private readonly cell: Cell) {}

  get group(): Group | null {
    return this.receiver?.group ?? this.ownGroup;
  }

  /** Whether the running action waits in `receive`. */
  get isReceiving(): boolean {
    return this.receiver !== null && this.receiver.waits.length > 0;
  }

  /** Makes the first job ready. */
  prepareStart(input: unknown, group: Group | null): void {
    this.input = input;
    (this.ownGroup = group)?.hold();
    this.underWay = false;
  }

  ask(transition: Transition): void {
    this.cell.machine?.check(transition, this.asked);
    if (this.inAction) this.asked = transition;
    else this.cell.requestHalt();
  }

  receive(types: readonly string[], accepts: Selector['accepts']): Promise<AnyEvent> {
    const { cell } = this;
    if (!this.inAction) throw new Misuse(`${cell.whereabouts} calls receive() outside its actions.`);
    const promise = (this.receiver ??= new Receiver(cell)).receive(types, accepts);
    cell.update();
    return promise;
  }

  /** Begins the next job, or goes on with this one. */
  turn(): void {
    if (this.inAction) return this.serveReceiver();
    this.underWay = true;
    this.run(this.firstAction());
  }

  /** `turn` cut down to the common case: the inbox's only event calls `action`. Returns whether that was all. */
  plainTurn(envelope: Envelope, action: StateAction): boolean {
    this.underWay = true;
    this.event = envelope.event;
    this.ownGroup = envelope.group;
    envelope.timer?.taken();
    this.cell.inbox.takeOnly();
    if (!this.perform(action)) return false;
    if (this.asked !== undefined || this.cell.halting) {
      this.run(this.nextAction());
      return false;
    }
    this.end();
    return true;
  }

  /** Ends it on the spot, and runs no more of the actor's code. */
  abandon(): void {
    this.endAction(undefined);
    this.pending = null;
    this.paused = undefined;
    this.run(undefined);
  }

  private serveReceiver(): void {
    const { receiver } = this;
    if (receiver === null) return;
    if (!this.cell.halting) receiver.serve();
    else if (receiver.waits.length > 0 && !receiver.abort()) this.resume(undefined);
  }

  private firstAction(): StateAction | undefined {
    const { cell, paused } = this;
    const machine = cell.machine!;
    this.paused = undefined;
    if (cell.halting) return undefined;
    if (paused !== undefined) return paused;
    if (!cell.started) return this.startAction();
    const envelope = cell.inbox.first(machine);
    if (envelope === null && !machine.wantsDefault()) return undefined;
    const event = (this.event = envelope?.event ?? DEFAULT);
    if (envelope !== null) {
      this.ownGroup = envelope.group;
      cell.take(envelope, cell.log.detailed && machine.ignores(event.type) ? 'ignores' : 'handles');
    }
    const action = machine.plainAction(event.type);
    if (action !== undefined) return action;
    this.steps = machine.handle(event);
    return this.nextAction();
  }

  private startAction(): StateAction | undefined {
    const { cell, input } = this;
    const { actor } = cell;
    cell.started = true;
    this.input = undefined;
    this.event = isEvent(input) ? input : undefined;
    this.steps = cell.machine!.start(actor.onStart && (() => cell.lane.call(actor.onStart!, actor, input)));
    return this.nextAction();
  }

  private nextAction(): StateAction | undefined {
    const { asked } = this;
    this.asked = undefined;
    if (asked?.kind === 'halt') {
      this.cell.halting = true;
      return undefined;
    }
    if (this.steps === null && asked === undefined) return undefined;
    return (this.steps ??= this.cell.machine!.follow(asked)).next(asked).value ?? undefined;
  }

  /** Runs actions until the job has ended, or has to wait. */
  private run(first: StateAction | undefined): void {
    const { cell } = this;
    for (let action = first, count = 0; action !== undefined; action = this.nextAction()) {
      if (++count > ACTIONS_PER_TURN) {
        this.paused = action;
        return;
      }
      if (!this.perform(action)) return;
    }
    this.steps = null;
    if (cell.halting && !cell.halted) {
      cell.shut();
      return this.run(cell.started ? cell.actor.onHalt : undefined);
    }
    this.end();
    if (cell.halted) cell.system.remove(cell);
  }

  private end(): void {
    this.event = undefined;
    this.underWay = false;
    this.ownGroup?.release();
    this.ownGroup = null;
  }

  /** Returns whether the job can go on at once. */
  private perform(action: StateAction): boolean {
    const { cell } = this;
    this.inAction = true;
    try {
      const result = cell.lane.call(action, cell.actor, this.event) as PromiseLike<unknown> | undefined;
      if (typeof result?.then === 'function') return this.waitFor(result);
      if (this.receiver !== null) throw unawaitedReceive(cell);
      this.inAction = false;
      return true;
    } catch (error) {
      return this.endAction({ error });
    }
  }

  private waitFor(result: PromiseLike<unknown>): false {
    const pending = (this.pending = Promise.resolve(result));
    pending.then(
      () => this.pending === pending && this.resume(undefined),
      (error) => this.pending === pending && this.resume({ error }),
    );
    return false;
  }

  private resume(thrown: { error: unknown } | undefined): void {
    this.pending = null;
    if (!this.endAction(thrown)) return;
    this.run(this.nextAction());
    this.cell.update();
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
    const { cell } = this;
    if (thrown instanceof Halted && cell.halting) return false;
    let error = thrown;
    try {
      const outcome = error instanceof Misuse ? 'fail' : cell.actor.onError?.(error, this.event);
      if (outcome === 'continue' || outcome === 'halt') {
        if (cell.log.detailed) cell.log.error(cell, error);
        return outcome === 'continue';
      }
    } catch (second) {
      error = second;
    }
    this.ownGroup?.fail(error);
    this.receiver?.group?.fail(error);
    cell.system.fail(cell, error);
    return false;
  }
}

function unawaitedReceive(cell: Cell): Misuse {
  return new Misuse(`${cell.whereabouts} calls receive() and does not wait for it. Make the action async.`);
}
