import { type Candidates, type Event, EventHeap } from '../../../runtime/dist/index.js';
import { Sampling } from './sampling.js';

/** Ranks are small integers, which the engine keeps unboxed. */
export const RANKS = 2 ** 29;

/** The base of the strategies that run the enabled event with the lowest rank. A step costs O(log n). */
export abstract class Ranked extends Sampling {
  /** Holds every enabled event. Those that have run or were disabled leave when they come to the top. */
  private heap = new EventHeap();

  /** An event's rank may rise while it waits, but never fall. */
  protected abstract rankOf(event: Event): number;

  override begin(): void {
    super.begin();
    this.heap = new EventHeap();
  }

  pick({ fresh }: Candidates): Event {
    for (let index = 0; index < fresh.length; index++) {
      if (fresh[index].slot >= 0) this.heap.push(fresh[index], this.rankOf(fresh[index]));
    }
    return this.first();
  }

  protected first(): Event {
    const { heap } = this;
    for (;;) {
      const event = heap.peek()!;
      if (event.slot < 0) {
        heap.drop();
        continue;
      }
      const rank = this.rankOf(event);
      if (rank === heap.firstRank()) return event;
      heap.drop();
      heap.push(event, rank);
    }
  }

  /** From 1 to `RANKS`. */
  protected randomRank(): number {
    return (this.random.bits() >>> 3) + 1;
  }

  /** `count` of the positions from 0 to `length`, the last one first. */
  protected positions(count: number, length: number): number[] {
    const positions: number[] = [];
    while (positions.length < count) {
      const position = this.random.below(length + 1);
      let index = positions.length;
      for (; index > 0 && positions[index - 1] < position; index--) positions[index] = positions[index - 1];
      positions[index] = position;
    }
    return positions;
  }
}
