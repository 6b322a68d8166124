import type { AnyEvent } from '../../runtime/dist/index.js';
import type { ActorRef } from './actor-ref.js';
import { Actor } from './actor.js';
import type { Handlers } from './declarations.js';
import type { Constructor, System } from './system.js';

/** The address of an actor that only keeps what it is sent. */
export interface Probe<E extends AnyEvent = AnyEvent> extends ActorRef<E> {
  readonly events: E[];
}

/** Logs and reports show the class's name. */
const ProbeActor = class Probe extends Actor {
  override readonly on: Handlers;

  constructor(events: AnyEvent[]) {
    super();
    this.on = { '*': (event) => events.push(event) };
  }
} as Constructor;

export function probeIn<E extends AnyEvent>(system: System, name: string | undefined): Probe<E> {
  const events: E[] = [];
  return Object.assign(system.create(null, ProbeActor, events, { name }), { events });
}
