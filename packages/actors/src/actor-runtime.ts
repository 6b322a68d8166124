import { type AnyEvent, current } from '../../runtime/dist/index.js';
import type { ActorRef } from './actor-ref.js';
import { ControlledHost } from './hosts/controlled.js';
import { EventLoopHost } from './hosts/event-loop.js';
import type { LogEntry, Topics } from './log.js';
import type { ActorClass, CreateArguments, EventsOf, SendOptions } from './options.js';
import { type Probe, probeIn } from './probe.js';
import { type Constructor, System } from './system.js';

export interface ActorRuntime {
  /** Makes an actor, which starts later. Its constructor and its `onStart` get the initial event. */
  create<C extends ActorClass>(Type: C, ...rest: CreateArguments<C>): ActorRef<EventsOf<C>>;
  /** Puts the event into the target's inbox. It is not copied, so do not change it afterwards. */
  send<E extends AnyEvent>(target: ActorRef<E>, event: NoInfer<E>, options?: SendOptions): void;
  /** Halts an actor once it has finished with its present event. The rest of its inbox is dropped. */
  halt(target: ActorRef<never>): void;
  /** Makes an actor that only keeps what it is sent. */
  probe<E extends AnyEvent = AnyEvent>(name?: string): Probe<E>;
  /** Listens until the returned function is called. A failure that nobody listens for is an uncaught exception. */
  on<T extends keyof Topics>(topic: T, listener: (entry: Topics[T]) => unknown): () => void;
  /** Resolves when no actor can do anything until it is sent an event or a timer fires. */
  idle(): Promise<void>;
  /** Halts every actor, and resolves when the last `onHalt` has ended. No timer is left. */
  stop(): Promise<void>;
}

/** Inside a test that Heddle explores, the schedule controls the runtime. Anywhere else it runs on the event loop. */
export function createActorRuntime(): ActorRuntime {
  const { iteration } = current;
  return runtimeOf(new System(iteration === null ? new EventLoopHost() : iteration.extension(ControlledHost)));
}

export function runtimeOf(system: System): ActorRuntime {
  return {
    create: (Type, ...[initial, options]) => system.create(null, Type as ActorClass as Constructor, initial, options),
    send: (target, event, options) => system.send(null, target, event, options),
    halt: (target) => system.halt(target),
    probe: (name) => probeIn(system, name),
    on: (topic, listener) => system.log.listen(topic, listener as (entry: LogEntry) => unknown),
    idle: () => system.idle(),
    stop: () => system.stop(),
  };
}
