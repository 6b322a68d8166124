import type { AnyEvent, StateAction } from '../../runtime/dist/index.js';
import { type ActorRef, Address } from './actor-ref.js';
import type { Cell } from './cell.js';
import type { Host, Lane } from './hosts/host.js';
import { Misuse } from './misuse.js';
import type { ActorClass, CreateArguments, CreateOptions, EventsOf } from './options.js';
import { type Probe, probeIn } from './probe.js';
import { type Constructor, System } from './system.js';
import type { ActorTimer } from './timer.js';

/** A probe that stands in the place of an actor which a tested one has created. */
export interface Child extends Probe {
  readonly type: ActorClass;
  readonly initial: unknown;
}

/** An actor on a test bench. Each promise resolves when it is idle again, and rejects if it has failed. */
export interface Tested<C extends ActorClass> {
  /** The instance, for its fields and its `state`. */
  readonly actor: InstanceType<C>;
  readonly ref: ActorRef<EventsOf<C>>;
  readonly halted: boolean;
  send(event: EventsOf<C>): Promise<void>;
  /** Fires its oldest running timer for this type of event. */
  fire(type: EventsOf<C>['type']): Promise<void>;
}

/** Runs an actor alone: what it creates are probes, and its timers fire only when they are told to. */
export class TestBench {
  readonly children: Child[] = [];
  readonly #host = new BenchHost();
  readonly #system = new BenchSystem(this.#host, this.children);

  /** Makes an address that only keeps what it is sent. */
  probe<E extends AnyEvent = AnyEvent>(name?: string): Probe<E> {
    return probeIn(this.#system, name);
  }

  /** Creates the actor, and waits until it is idle. */
  async start<C extends ActorClass>(Type: C, ...[initial, options]: CreateArguments<C>): Promise<Tested<C>> {
    const ref = this.#system.create(null, Type as ActorClass as Constructor, initial, options);
    const cell = Address.cellOf(ref)!;
    await this.#settle();
    return {
      actor: cell.actor as InstanceType<C>,
      ref,
      get halted() {
        return cell.halted;
      },
      send: async (event) => {
        this.#system.send(null, ref, event, undefined);
        await this.#settle();
      },
      fire: async (type) => {
        (cell.lane as BenchLane).fire(type);
        await this.#settle();
      },
    };
  }

  async #settle(): Promise<void> {
    await this.#system.idle();
    const { errors } = this.#host;
    if (errors.length > 0) throw errors.splice(0)[0];
  }
}

class BenchSystem extends System {
  constructor(
    host: Host,
    private readonly children: Child[],
  ) {
    super(host);
  }

  protected override spawn(from: Cell | null, type: Constructor, initial: unknown, options?: CreateOptions): Address {
    if (from === null) return super.spawn(from, type, initial, options);
    const child = Object.assign(probeIn(this, options?.name ?? type.name), { type, initial });
    this.children.push(child);
    return child as ActorRef as Address;
  }
}

class BenchHost implements Host {
  readonly errors: unknown[] = [];

  admit(): boolean {
    return true;
  }

  laneFor(cell: Cell): Lane {
    return new BenchLane(cell);
  }

  fail(error: unknown): void {
    this.errors.push(error);
  }

  uncaught(error: unknown): void {
    this.errors.push(error);
  }
}

class BenchLane implements Lane {
  private readonly armed = new Set<ActorTimer>();

  constructor(private readonly cell: Cell) {}

  schedule(): void {
    setImmediate(() => this.cell.turn());
  }

  arm(timer: ActorTimer): () => void {
    this.armed.add(timer);
    return () => this.armed.delete(timer);
  }

  call(action: StateAction, actor: object, argument: unknown): unknown {
    return action.call(actor, argument as never);
  }

  fire(type: string): void {
    const timer = [...this.armed].find(({ event }) => event.type === type);
    if (timer === undefined) throw new Misuse(`${this.cell.whereabouts} has no timer running for '${type}'.`);
    this.armed.delete(timer);
    timer.fire();
  }
}
