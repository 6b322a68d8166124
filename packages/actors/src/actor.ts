import { type AnyEvent, type EventOfType, show } from '../../runtime/dist/index.js';
import type { ActorRef } from './actor-ref.js';
import type { Cell } from './cell.js';
import type { ErrorOutcome, Handlers } from './declarations.js';
import type { EventGroup } from './event-group.js';
import { checkEvent, Misuse } from './misuse.js';
import type { ActorClass, CreateArguments, EventsOf, SendOptions } from './options.js';
import type { Constructor } from './system.js';
import { ActorTimer, type Timer } from './timer.js';

/** The cell of the actor whose constructor is about to run. So a subclass need pass nothing to `super()`. */
let unborn: Cell | null = null;

export function construct(cell: Cell, Type: Constructor, initial: unknown): void {
  const outer = unborn;
  unborn = cell;
  try {
    new Type(initial);
  } finally {
    unborn = outer;
  }
}

const CELL = Symbol('cell');

export function cellOf(actor: object): Cell {
  return (actor as { [CELL]: Cell })[CELL];
}

/** Handles the events `E`, one at a time, in the order of their arrival. Make one with `runtime.create(Class)`. */
export abstract class Actor<E extends AnyEvent = AnyEvent> {
  /** A handler for each type of event. The next event waits until an async handler has ended. */
  declare readonly on?: Handlers<E>;

  constructor() {
    if (unborn === null) throw new Misuse(`Make an actor with runtime.create(${new.target.name}), not with new.`);
    Object.defineProperty(this, CELL, { value: unborn });
    unborn.actor = this as unknown as Actor;
    unborn = null;
  }

  /** Runs before the first event, with the initial event that `create` was given. */
  onStart?(initial: unknown): unknown;

  /** Runs last, however the actor came to halt. It can still send. */
  onHalt?(): unknown;

  /** Runs for an event that nothing handles. After it, the event is an exception like any other. */
  onUnhandled?(event: E): unknown;

  /** Decides what an exception in an action does. Without this hook, it fails. */
  onError?(error: unknown, event: E | undefined): ErrorOutcome;

  /** This actor's address. */
  get self(): ActorRef<E> {
    return cellOf(this).ref;
  }

  /** The group of the event that is being handled. */
  protected get group(): EventGroup | undefined {
    return cellOf(this).job.group ?? undefined;
  }

  /** Makes an actor, which starts later. Its constructor and its `onStart` get the initial event. */
  protected create<C extends ActorClass>(Type: C, ...[initial, options]: CreateArguments<C>): ActorRef<EventsOf<C>> {
    const cell = cellOf(this);
    return cell.system.create(cell, Type as ActorClass as Constructor, initial, options);
  }

  /** Puts the event into the target's inbox. It is not copied, so do not change it afterwards. */
  protected send<T extends AnyEvent>(target: ActorRef<T>, event: NoInfer<T>, options?: SendOptions): void {
    const cell = cellOf(this);
    cell.system.send(cell, target, event, options);
  }

  /** Waits for the oldest event of these types that `predicate` accepts. All others stay in the inbox. */
  protected receive<T extends E['type']>(
    types: T | readonly T[],
    predicate?: (event: EventOfType<E, T>) => boolean,
  ): Promise<EventOfType<E, T>> {
    const cell = cellOf(this);
    const list: unknown[] = Array.isArray(types) ? [...new Set(types)] : [types];
    const typesFit = list.length > 0 && list.every((type) => typeof type === 'string');
    if (!typesFit || (predicate !== undefined && typeof predicate !== 'function')) {
      const rule = 'It takes a type or a list of types, and then a function if wanted.';
      throw new Misuse(`${cell.whereabouts} calls receive(${show(types)}). ${rule}`);
    }
    const accepts = (predicate ?? (() => true)) as (event: AnyEvent) => boolean;
    return cell.job.receive(list as string[], accepts) as Promise<EventOfType<E, T>>;
  }

  /** Halts when the running action has ended. From then on its events are dropped. */
  protected halt(): void {
    cellOf(this).job.ask({ kind: 'halt' });
  }

  /** Sends this actor the event after `ms` milliseconds. */
  protected startTimer(ms: number, event: E): Timer {
    return start(cellOf(this), ms, event, false);
  }

  /** Sends this actor the event after `ms` milliseconds, and again that long after each time it is taken. */
  protected startPeriodicTimer(ms: number, event: E): Timer {
    return start(cellOf(this), ms, event, true);
  }
}

/** The most that `setTimeout` takes. */
const LONGEST_DELAY = 2 ** 31 - 1;

function start(cell: Cell, ms: number, event: AnyEvent, periodic: boolean): Timer {
  if (typeof ms !== 'number' || !(ms >= 0 && ms <= LONGEST_DELAY)) {
    throw new Misuse(`${cell.whereabouts} starts a timer of ${show(ms)} ms. Give a number from 0 to ${LONGEST_DELAY}.`);
  }
  checkEvent(cell, 'starts a timer for', event);
  const timer = new ActorTimer(cell, ms, event, periodic);
  timer.start();
  return timer;
}
