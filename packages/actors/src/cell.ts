import type { StateTable } from '../../runtime/dist/index.js';
import { Address } from './actor-ref.js';
import type { Actor } from './actor.js';
import type { Group } from './event-group.js';
import type { Lane } from './hosts/host.js';
import { type Envelope, Inbox } from './inbox.js';
import { Job } from './job.js';
import type { Log } from './log.js';
import { Machine } from './machine.js';
import { MustHandleError } from './misuse.js';
import type { System } from './system.js';
import type { ActorTimer } from './timer.js';

/** The life of one actor: it takes events in, and asks its host for a turn whenever it has a use for one. */
export class Cell {
  readonly ref: Address;
  readonly inbox = new Inbox();
  readonly job = new Job(this);
  readonly log: Log;
  readonly lane: Lane;
  actor!: Actor;
  machine: Machine | undefined = undefined;
  timers: Set<ActorTimer> | null = null;
  started = false;
  /** It will halt as soon as its job has ended. */
  halting = false;
  /** It takes no more events. Its `onHalt` may still be running. */
  halted = false;

  private scheduled = false;
  private busy = false;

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

  get isGone(): boolean {
    return this.halted && !this.job.underWay;
  }

  /** Its name, and its class if the name does not tell. */
  get title(): string {
    const { name } = this.ref;
    return name.includes(this.type) ? name : `${name} (${this.type})`;
  }

  /** The start of a message: `Door(1) in state 'open', handling 'push',`. */
  get whereabouts(): string {
    const { event, underWay } = this.job;
    const state = this.isMachine && this.machine ? ` in state '${this.machine.top.name}'` : '';
    const doing = event ? `, handling '${event.type}',` : underWay && !this.halted ? ', while starting,' : '';
    return `${this.title}${state}${doing}`;
  }

  /** The constructor has returned. */
  born(table: StateTable, input: unknown, group: Group | null): void {
    this.machine = new Machine(this, table, this.system.host.counterFor?.(table) ?? null);
    this.job.prepareStart(input, group);
    this.update();
  }

  deliver(envelope: Envelope): void {
    if (this.halted) return this.drop(envelope);
    envelope.group?.hold();
    this.lane.stamp?.(envelope);
    this.inbox.add(envelope);
    if (this.scheduled) return;
    if (this.job.underWay || this.machine!.defers(envelope.event.type)) return this.update();
    // It was at rest, so all else in its inbox is deferred.
    this.scheduled = true;
    this.lane.schedule(envelope);
    this.setBusy(true);
  }

  /** Takes an event out of the inbox. Its group is then the caller's to release. */
  take(envelope: Envelope, verb: string): void {
    this.inbox.remove(envelope);
    if (this.log.detailed) this.log.dequeue(this, envelope, verb);
    envelope.timer?.taken();
  }

  requestHalt(): void {
    this.halting = true;
    this.update();
  }

  /** The host calls this, once for each `lane.schedule()`. */
  turn(): void {
    const { inbox, job } = this;
    const { only } = inbox;
    const machine = this.machine!;
    this.scheduled = false;
    const action =
      only !== null && this.isFree && !this.log.detailed ? machine.plainAction(only.event.type) : undefined;
    if (action === undefined) job.turn();
    else if (job.plainTurn(only!, action) && inbox.isEmpty && !machine.wantsDefault()) {
      this.lane.rest?.();
      return this.setBusy(false);
    }
    this.update();
  }

  /** Asks for a turn if there is a use for one, and keeps the system's count of busy actors right. */
  update(): void {
    const { job } = this;
    if (!this.scheduled) {
      const next = this.isFree && !this.halted ? this.inbox.first(this.machine!) : null;
      this.scheduled = next !== null || this.wantsOtherTurn();
      if (this.scheduled) this.lane.schedule(next);
    }
    if (!this.scheduled && !job.underWay) this.lane.rest?.();
    this.setBusy(this.scheduled || (job.underWay && !job.isReceiving));
  }

  /** Ends it on the spot and runs none of its code: its constructor has thrown, or its task has crashed. */
  abandon(): void {
    this.shut();
    this.scheduled = false;
    this.job.abandon();
    this.update();
  }

  /** Stops its timers, and drops what is in its inbox and all that comes. */
  shut(): void {
    this.halted = true;
    if (this.timers !== null) for (const timer of this.timers) timer.stop();
    for (const envelope of this.inbox.all()) {
      this.inbox.remove(envelope);
      this.drop(envelope);
      envelope.group?.release();
    }
  }

  /** Whether its next job would be for an event. */
  private get isFree(): boolean {
    return this.started && !this.job.underWay && !this.halting;
  }

  private setBusy(busy: boolean): void {
    if (busy === this.busy) return;
    this.busy = busy;
    this.system.countBusy(busy ? 1 : -1);
  }

  private wantsOtherTurn(): boolean {
    const { job } = this;
    if (job.receiver !== null) return job.isReceiving && (this.halting || job.receiver.hasNews());
    if (job.underWay || this.halted) return job.paused !== undefined;
    return !this.started || this.halting || this.machine!.wantsDefault();
  }

  private drop(envelope: Envelope): void {
    this.log.drop(this, envelope);
    if (!envelope.mustHandle) return;
    const error = new MustHandleError(this, envelope, 'has halted');
    envelope.group?.fail(error);
    this.system.fail(this, error);
  }
}
