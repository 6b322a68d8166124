import { AsyncResource } from 'node:async_hooks';
import * as runtime from '../../../runtime/dist/index.js';
import type { Cell } from '../cell.js';
import type { ActorTimer } from '../timer.js';
import type { Host, Lane } from './host.js';

// Each use of a named import is a call of a getter, and these are used for every event.
const { current } = runtime;
const { now } = runtime.real;

/** Actors run for about this long, and then timers and I/O get their turn. */
const SLICE_MS = 1;
const LARGEST_BATCH = 256;
/** Reading the clock costs as much as a quick turn. So once a slice has had this many turns, it is read that rarely. */
const QUICK_TURNS = 8;

/**
 * Runs actors in rotation on the real event loop.
 *
 * Under test the microtask queue runs dry between two turns, and production must allow no order that a test cannot
 * find. So after a turn that has left a promise behind, the next one gets an immediate of its own. Immediates are posted
 * in batches, between whose members Node drains microtasks but makes no system call.
 */
export class EventLoopHost implements Host {
  private first: EventLoopLane | null = null;
  private last: EventLoopLane | null = null;
  /** Posted immediates that have not run. */
  private immediates = 0;
  private batchSize = 1;
  /** How many immediates of this batch had something to do. */
  private used = 0;
  private sliceEnds = 0;
  /** Actors see the async context in which their runtime was made, not that of whichever sender woke it. */
  private readonly context = new AsyncResource('ActorRuntime');

  admit(): boolean {
    if (current.iteration === null) return true;
    throw new Error(
      'This actor runtime was made outside the test, so Heddle does not control it. ' +
        'Call createActorRuntime() inside the test, or wrap the test in withActors().',
    );
  }

  laneFor(cell: Cell): Lane {
    return new EventLoopLane(this, cell);
  }

  fail(error: unknown, heard: boolean): void {
    if (!heard) this.uncaught(error);
  }

  uncaught(error: unknown): void {
    queueMicrotask(() => {
      throw error;
    });
  }

  enqueue(lane: EventLoopLane): void {
    if (this.last === null) this.first = lane;
    else this.last.next = lane;
    this.last = lane;
    if (this.immediates === 0) this.postBatch();
  }

  private postBatch(): void {
    this.batchSize = Math.max(1, Math.min(LARGEST_BATCH, 2 * this.used));
    this.immediates = this.batchSize;
    this.used = 0;
    for (let posted = 0; posted < this.batchSize; posted++) setImmediate(this.onImmediate);
  }

  private readonly onImmediate = (): void => {
    if (this.immediates === this.batchSize) this.sliceEnds = now() + SLICE_MS;
    try {
      if (this.first === null || (this.used > 0 && now() >= this.sliceEnds)) return;
      this.used++;
      this.context.runInAsyncScope(this.runTurns, this);
    } finally {
      if (--this.immediates === 0 && this.first !== null) this.postBatch();
    }
  };

  private runTurns(): void {
    for (let lane = this.first, turns = 1; lane !== null; lane = this.first, turns++) {
      this.first = lane.next;
      if (this.first === null) this.last = null;
      lane.next = null;
      lane.cell.turn();
      if (lane.cell.job.inAction) return;
      if ((turns < QUICK_TURNS || turns % QUICK_TURNS === 0) && now() >= this.sliceEnds) return;
    }
  }
}

class EventLoopLane implements Lane {
  next: EventLoopLane | null = null;

  constructor(
    private readonly host: EventLoopHost,
    readonly cell: Cell,
  ) {}

  schedule(): void {
    this.host.enqueue(this);
  }

  arm(timer: ActorTimer): () => void {
    const timeout = setTimeout(() => timer.fire(), timer.ms);
    return () => clearTimeout(timeout);
  }

  call(action: runtime.StateAction, actor: object, argument: unknown): unknown {
    return action.call(actor, argument as never);
  }
}
