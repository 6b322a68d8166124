import { type AnyEvent, never } from '../../runtime/dist/index.js';
import type { Cell } from './cell.js';
import type { Group } from './event-group.js';
import type { Selector } from './inbox.js';

interface Wait extends Selector {
  resolve(event: AnyEvent): void;
  reject(error: unknown): void;
  onEnd: (() => void) | undefined;
}

/** Ends a `receive` whose actor is halted from outside, so that the action's `finally` blocks run. */
export class Halted extends Error {
  override readonly name = 'AbortError';
}

/** The calls of `receive` in one action. It ends with that action, so the loser of a race takes no event. */
export class Receiver {
  waits: Wait[] = [];
  /** The group of the event that was received last, which the action has joined. */
  group: Group | null = null;
  private aborted = false;

  constructor(private readonly cell: Cell) {}

  receive(types: readonly string[], accepts: Selector['accepts']): Promise<AnyEvent> {
    this.leaveGroup();
    const promise = new Promise<AnyEvent>((resolve, reject) => {
      this.waits.push({ types, accepts, refusedUpTo: 0, resolve, reject, onEnd: this.cell.lane.waiting?.(types) });
    });
    // Whoever awaits it still sees a rejection.
    promise.catch(() => {});
    return this.aborted ? never() : promise;
  }

  hasNews(): boolean {
    return this.waits.some((wait) => this.cell.inbox.hasNews(wait));
  }

  /** Hands over at most one event. Predicates run here, in the receiver's own turn and never in a sender's. */
  serve(): void {
    const { cell } = this;
    for (const wait of this.waits) {
      try {
        const envelope = cell.inbox.hasNews(wait) ? cell.inbox.select(wait) : null;
        if (envelope === null) continue;
        cell.take(envelope, 'receives');
        this.leaveGroup();
        this.group = envelope.group;
        wait.resolve(envelope.event);
      } catch (error) {
        wait.reject(error);
      }
      this.waits = this.waits.filter((other) => other !== wait);
      return wait.onEnd?.();
    }
  }

  /** Rejects every wait. Returns false if that was tried before, and the action has only gone back to waiting. */
  abort(): boolean {
    if (this.aborted) return false;
    this.aborted = true;
    for (const wait of this.waits) wait.reject(new Halted(`${this.cell.ref} has been halted.`));
    this.close();
    return true;
  }

  close(): void {
    for (const wait of this.waits.splice(0)) wait.onEnd?.();
    this.leaveGroup();
  }

  private leaveGroup(): void {
    this.group?.release();
    this.group = null;
  }
}
