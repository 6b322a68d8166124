import type { CoverageCounter, StateAction, StateTable } from '../../../runtime/dist/index.js';
import type { Cell } from '../cell.js';
import type { Envelope } from '../inbox.js';
import type { Happening } from '../log.js';
import type { ActorTimer } from '../timer.js';

/** Decides when actors run and timers fire. All that differs between production and test lies behind this. */
export interface Host {
  /** Throws if the running code may not use this host's runtime. Returns false if its time is over. */
  admit(): boolean;
  laneFor(cell: Cell): Lane;
  /** `heard` tells whether a failure listener has been called with it. */
  fail(error: unknown, heard: boolean): void;
  uncaught(error: unknown): void;
  counterFor?(table: StateTable): CoverageCounter | null;
  /** Present while a story is recorded. */
  tell?: (happening: Happening) => void;
}

/** One actor's dealings with its host. */
export interface Lane {
  /** An event is about to enter the inbox. */
  stamp?(envelope: Envelope): void;
  /** Calls `cell.turn()` later, once. `next` is the event that the turn is for, where that is known. */
  schedule(next: Envelope | null): void;
  /** Calls `timer.fire()` when it is due, unless the returned function is called first. */
  arm(timer: ActorTimer): () => void;
  /** Calls one of the actor's actions or hooks. */
  call(action: StateAction, actor: object, argument: unknown): unknown;
  /** The actor has no action under way and no turn to come. */
  rest?(): void;
  /** The actor waits in `receive`, until the returned function is called. */
  waiting?(types: readonly string[]): (() => void) | undefined;
}
