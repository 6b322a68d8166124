import type { Event } from '../event.js';

/** A binary heap of events: the lowest rank first, and of equal ranks the one that was posted first. */
export class EventHeap {
  readonly events: Event[] = [];
  /** Apart from the events, so that sifting through a large heap touches little memory. */
  private readonly ranks: number[] = [];

  peek(): Event | undefined {
    return this.events.length === 0 ? undefined : this.events[0];
  }

  /** Drops events that have run or were cancelled, and gives the first of the rest. */
  firstPending(): Event | undefined {
    while (this.events.length > 0 && !this.events[0].pending) this.drop();
    return this.peek();
  }

  /** The rank with which the first event was pushed, or infinity if there is none. */
  firstRank(): number {
    const { ranks } = this;
    return ranks.length === 0 ? Infinity : ranks[0];
  }

  push(event: Event, rank: number): void {
    const { events, ranks } = this;
    let index = events.length;
    while (index > 0) {
      const parent = (index - 1) >> 1;
      if (ranks[parent] < rank || (ranks[parent] === rank && events[parent].id < event.id)) break;
      events[index] = events[parent];
      ranks[index] = ranks[parent];
      index = parent;
    }
    events[index] = event;
    ranks[index] = rank;
  }

  /** Removes the first event. */
  drop(): void {
    const { events, ranks } = this;
    const event = events.pop()!;
    const rank = ranks.pop()!;
    const size = events.length;
    if (size === 0) return;
    let index = 0;
    for (let child = 1; child < size; child = 2 * index + 1) {
      const right = child + 1;
      if (
        right < size &&
        (ranks[right] < ranks[child] || (ranks[right] === ranks[child] && events[right].id < events[child].id))
      ) {
        child = right;
      }
      if (rank < ranks[child] || (rank === ranks[child] && event.id < events[child].id)) break;
      events[index] = events[child];
      ranks[index] = ranks[child];
      index = child;
    }
    events[index] = event;
    ranks[index] = rank;
  }
}
