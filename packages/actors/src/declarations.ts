/** The types in which users declare what an actor does. */
import type { AnyEvent, BasicReaction, BasicState, EventOfType } from '../../runtime/dist/index.js';

/** The event that a machine gets when its inbox holds nothing that it can take. */
export interface DefaultEvent {
  readonly type: '$default';
}

type Handler<E> = ((event: E) => unknown) | 'ignore';

/** The type of an actor's `on`. */
export type Handlers<E extends AnyEvent = AnyEvent> = { [T in E['type']]?: Handler<EventOfType<E, T>> } & {
  '*'?: Handler<E>;
};

type Reaction<E, S> = BasicReaction<E, S> | 'defer' | { push: S; do?: (event: E) => unknown };

export interface State<E extends AnyEvent = AnyEvent, S extends string = string> extends BasicState<E> {
  on?: { [T in E['type']]?: Reaction<EventOfType<E, T>, S> } & {
    '*'?: Reaction<E, S>;
    $default?: Exclude<Reaction<DefaultEvent, S>, 'defer'>;
  };
}

/** The type of a state machine's `states`. */
export type States<E extends AnyEvent = AnyEvent, S extends string = string> = Record<S, State<E, S>>;

/** What an exception in an action does. */
export type ErrorOutcome = 'fail' | 'continue' | 'halt';
