import { type AnyEvent, never } from '../../runtime/dist/index.js';
import type { Cell } from './cell.js';
import type { Group } from './event-group.js';
import type { Envelope, Selector } from './inbox.js';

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

  constructor(private readonly cell: Cell) {
    cell.system.receivers++;
  }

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

  /** The awaited types of which an event has come. */
  newTypes(): string[] {
    const { inbox } = this.cell;
    return this.waits.flatMap((wait) => wait.types.filter((type) => inbox.hasNews({ ...wait, types: [type] })));
  }

  /** Hands over at most one event. Predicates run here, in the receiver's own turn and never in a sender's. */
  serve(): void {
    let winner: Wait | undefined;
    let oldest: Envelope | undefined;
    for (const wait of this.waits) {
      try {
        const envelope = this.cell.inbox.hasNews(wait) ? this.cell.inbox.select(wait) : null;
        if (envelope !== null && envelope.serial < (oldest?.serial ?? Infinity)) [winner, oldest] = [wait, envelope];
      } catch (error) {
        return this.end(wait).reject(error);
      }
    }
    if (oldest === undefined) return;
    this.cell.take(oldest, 'receives');
    this.leaveGroup();
    this.group = oldest.group;
    this.end(winner!).resolve(oldest.event);
  }

  /** Rejects every wait. Returns false if that was tried before, and the action has only gone back to waiting. */
  abort(): boolean {
    if (this.aborted) return false;
    this.aborted = true;
    for (const wait of this.waits) this.end(wait).reject(new Halted(`${this.cell.ref} has been halted.`));
    return true;
  }

  close(): void {
    for (const wait of this.waits) this.end(wait);
    this.leaveGroup();
    this.cell.system.receivers--;
  }

  private end(wait: Wait): Wait {
    this.waits = this.waits.filter((other) => other !== wait);
    wait.onEnd?.();
    return wait;
  }

  private leaveGroup(): void {
    this.group?.release();
    this.group = null;
  }
}
