import { type AnyEvent, DEFAULT_EVENT, show, StateTable } from '../../runtime/dist/index.js';
import { Address } from './actor-ref.js';
import { Actor, construct } from './actor.js';
import { Cell } from './cell.js';
import { type EventGroup, Group } from './event-group.js';
import type { Host } from './hosts/host.js';
import { Log } from './log.js';
import { checkEvent, Misuse, subjectOf } from './misuse.js';
import type { CreateOptions, SendOptions } from './options.js';
import { StateMachine } from './state-machine.js';

export type Constructor = new (input: unknown) => Actor;

/** The name under which coverage lists the handlers of an actor that has no states. */
const ONLY_STATE = '(any)';

/** The actors of one runtime. A `from` of null stands for code outside any actor. */
export class System {
  readonly log: Log;
  /** The actors that have not halted. */
  readonly cells = new Set<Cell>();
  /** How many running actions have called `receive`. */
  receivers = 0;
  private created = 0;
  private busy = 0;
  private stopping = false;
  private onIdle: (() => void)[] = [];

  constructor(readonly host: Host) {
    this.log = new Log(host);
  }

  create(from: Cell | null, Type: Constructor, input: unknown, options: CreateOptions | undefined): Address {
    this.host.admit();
    if (typeof Type !== 'function' || !(Type.prototype instanceof Actor)) {
      throw new Misuse(`${subjectOf(from)} creates ${show(Type)}, which is no class that extends Actor.`);
    }
    if (this.stopping && from === null) throw new Misuse(`Cannot create ${Type.name}: the runtime has been stopped.`);
    return this.spawn(from, Type, input, options);
  }

  protected spawn(from: Cell | null, Type: Constructor, input: unknown, options: CreateOptions | undefined): Address {
    const group = groupOf(from, options);
    const isMachine = Type.prototype instanceof StateMachine;
    const name = options?.name === undefined ? undefined : String(options.name);
    const cell = new Cell(this, Type.name || 'Actor', isMachine, ++this.created, name);
    if (this.log.detailed) this.log.create(cell, from);
    let table: StateTable;
    try {
      construct(cell, Type, input);
      table = tableOf(cell);
    } catch (error) {
      cell.abandon();
      throw error;
    }
    this.cells.add(cell);
    cell.halting ||= this.stopping;
    cell.born(table, input, group);
    return cell.ref;
  }

  send(from: Cell | null, to: unknown, event: AnyEvent, options: SendOptions | undefined): void {
    checkEvent(from, 'sends', event);
    const target = Address.cellOf(to);
    if (target === undefined) throw notAnActor(from, `sends '${event.type}' to`, to);
    if (!target.system.host.admit()) return;
    const envelope = target.inbox.wrap(event, from, groupOf(from, options));
    if (options?.mustHandle) envelope.mustHandle = true;
    if (this.log.detailed) this.log.send(envelope, target);
    target.deliver(envelope);
  }

  halt(ref: unknown): void {
    const target = Address.cellOf(ref);
    if (target === undefined) throw notAnActor(null, 'halts', ref);
    if (target.system.host.admit()) target.requestHalt();
  }

  idle(): Promise<void> {
    if (!this.host.admit()) return Promise.resolve();
    return new Promise((resolve) => {
      this.onIdle.push(resolve);
      this.checkIdle();
    });
  }

  /** A halting actor is busy until it is gone, so all are gone once none is busy. */
  stop(): Promise<void> {
    if (!this.host.admit()) return Promise.resolve();
    this.stopping = true;
    for (const cell of this.cells) cell.requestHalt();
    return this.idle();
  }

  countBusy(change: 1 | -1): void {
    if ((this.busy += change) === 0) this.checkIdle();
  }

  fail(cell: Cell, error: unknown): void {
    this.log.failure(cell, error);
    this.host.fail(error, this.log.hears('failure'));
  }

  remove(cell: Cell): void {
    this.cells.delete(cell);
    this.log.halt(cell);
  }

  private checkIdle(): void {
    if (this.busy > 0 || this.onIdle.length === 0) return;
    const announce = (): void => {
      if (this.busy === 0) for (const resolve of this.onIdle.splice(0)) resolve();
    };
    // An action that has called `receive` may not have come to its `await` yet.
    if (this.receivers > 0) setImmediate(announce);
    else announce();
  }
}

function tableOf({ actor, type, isMachine }: Cell): StateTable {
  const { on, states } = actor as { on?: Record<string, unknown>; states?: unknown };
  if (isMachine) {
    if (on !== undefined) throw new TypeError(`${type} is a state machine, so its handlers go in each state's \`on\`.`);
    return new StateTable(type, 'machine', states);
  }
  if (states !== undefined && on === undefined)
    throw new TypeError(`${type} has states, so it must extend StateMachine.`);
  for (const event in on) {
    if (event !== DEFAULT_EVENT && (typeof on[event] === 'function' || on[event] === 'ignore')) continue;
    throw new TypeError(`${type} must answer '${event}' with a function or 'ignore'. For more, extend StateMachine.`);
  }
  return new StateTable(type, 'machine', { [ONLY_STATE]: { start: true, on } });
}

function groupOf(from: Cell | null, options: { group?: EventGroup | null } | undefined): Group | null {
  const group = options?.group;
  if (group === undefined) return from === null ? null : from.job.group;
  if (group === null || group instanceof Group) return group;
  throw new Misuse(`${subjectOf(from)} gives ${show(group)} as a group, which is no EventGroup.`);
}

function notAnActor(from: Cell | null, deed: string, value: unknown): Misuse {
  const what = value instanceof Actor ? `the ${value.constructor.name} object itself` : show(value);
  return new Misuse(
    `${subjectOf(from)} ${deed} ${what}, which is no actor's address. Use what create() returned, or an actor's \`self\`.`,
  );
}
