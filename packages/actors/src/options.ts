import type { AnyEvent } from '../../runtime/dist/index.js';
import type { ActorRef } from './actor-ref.js';
import type { EventGroup } from './event-group.js';

export interface CreateOptions {
  /** For logs and reports. */
  name?: string;
  /** By default, that of the event which is being handled. Null leaves it. */
  group?: EventGroup | null;
}

export interface SendOptions extends Pick<CreateOptions, 'group'> {
  /** It is a failure if the target halts without having taken the event, or if a test ends with it still deferred. */
  mustHandle?: boolean;
}

export type ActorClass = new (initial: never) => { readonly self: ActorRef<never> };

/** The events that instances of a class take. */
export type EventsOf<C extends ActorClass> =
  InstanceType<C>['self'] extends ActorRef<infer E extends AnyEvent> ? E : never;

type HookParameters<C extends ActorClass> =
  InstanceType<C> extends { onStart: (...initial: infer P) => unknown } ? P : [];

/** What the constructor takes, or else `onStart`, or else any of the actor's events. */
type InitialParameters<C extends ActorClass> =
  ConstructorParameters<C> extends []
    ? HookParameters<C> extends []
      ? [initial?: EventsOf<C>]
      : HookParameters<C>
    : ConstructorParameters<C>;

export type CreateArguments<C extends ActorClass> =
  [] extends InitialParameters<C>
    ? [initial?: InitialParameters<C>[0], options?: CreateOptions]
    : [initial: InitialParameters<C>[0], options?: CreateOptions];
