import { type Candidates, type Event, EventHeap } from '../../../runtime/dist/index.js';
import { Sampling } from './sampling.js';

/** Ranks are small integers, which the engine keeps unboxed. */
export const RANKS = 2 ** 29;

const NO_RANK = 2 ** 30 - 1;
/** Up to this many candidates, looking at each is quicker than a heap. */
const FEW = 5;

/** The base of the strategies that run the enabled event with the lowest rank. A step costs O(log n). */
export abstract class Ranked extends Sampling {
  /** Once made, it holds every enabled event but `newest`. Those that have run or were disabled leave when they come to the top. */
  private heap: EventHeap | null = null;

  /** Those that wait have lost before, so a new event usually wins at once. It is kept out of the heap for that. */
  private newest: Event | null = null;

  /** An event's rank may rise while it waits, but never fall. */
  protected abstract rankOf(event: Event): number;

  override begin(): void {
    super.begin();
    this.heap = this.newest = null;
  }

  pick(candidates: Candidates): Event {
    const arrivals = this.heap === null ? candidates.enabled : candidates.fresh;
    if (this.heap === null && arrivals.length <= FEW) return this.lowestOf(arrivals);
    const heap = (this.heap ??= new EventHeap());
    for (let index = 0; index < arrivals.length; index++) {
      if (!candidates.isEnabled(arrivals[index])) continue;
      const { newest } = this;
      if (newest !== null && candidates.isEnabled(newest)) heap.push(newest, this.rankOf(newest));
      this.newest = arrivals[index];
    }
    return this.lowestInHeap(heap, candidates);
  }

  /** Picks again in the same step, after a rank has risen. */
  protected pickAgain(candidates: Candidates): Event {
    return this.heap === null ? this.lowestOf(candidates.enabled) : this.lowestInHeap(this.heap, candidates);
  }

  private lowestInHeap(heap: EventHeap, candidates: Candidates): Event {
    const { newest } = this;
    const newestRank = newest !== null && candidates.isEnabled(newest) ? this.rankOf(newest) : NO_RANK;
    // Ranks only rise, so the heap need not be brought up to date if even its old best loses.
    for (let event = heap.peek(); event !== undefined && heap.firstRank() <= newestRank; event = heap.peek()) {
      const rank = candidates.isEnabled(event) ? this.rankOf(event) : NO_RANK;
      if (rank === heap.firstRank()) return event;
      heap.drop();
      if (rank !== NO_RANK) heap.push(event, rank);
    }
    return newest!;
  }

  private lowestOf(events: readonly Event[]): Event {
    let best = events[0];
    let lowest = this.rankOf(best);
    for (let index = 1; index < events.length; index++) {
      const event = events[index];
      const rank = this.rankOf(event);
      if (rank < lowest || (rank === lowest && event.id < best.id)) {
        best = event;
        lowest = rank;
      }
    }
    return best;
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
