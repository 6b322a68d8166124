import { type Event, precedes } from '../event.js';
import { EventHeap } from './event-heap.js';

/**
 * Events in due order. Most arrive in that order and cost O(1); the others go to a heap.
 * An event that is no longer pending stays until it reaches the front, so that cancelling costs nothing.
 */
export class DueQueue {
  private sorted: Event[] = [];
  private front = 0;
  private stragglers: EventHeap | null = null;

  push(event: Event): void {
    const { sorted } = this;
    if (this.front === sorted.length || precedes(sorted[sorted.length - 1], event)) sorted.push(event);
    else (this.stragglers ??= new EventHeap()).push(event, event.due);
  }

  /** The first pending event. */
  peek(): Event | undefined {
    const { sorted, stragglers } = this;
    let { front } = this;
    while (front < sorted.length && !sorted[front].pending) front++;
    this.front = front;
    const first = front < sorted.length ? sorted[front] : undefined;
    return stragglers === null ? first : this.earlierOf(first, stragglers);
  }

  private earlierOf(first: Event | undefined, stragglers: EventHeap): Event | undefined {
    let other = stragglers.peek();
    for (; other !== undefined && !other.pending; other = stragglers.peek()) stragglers.drop();
    return other === undefined || (first !== undefined && precedes(first, other)) ? first : other;
  }

  /** Removes `first`, which `peek` has just returned, although it is still pending. */
  drop(first: Event): void {
    if (this.front < this.sorted.length && this.sorted[this.front] === first) this.front++;
    else this.stragglers!.drop();
  }
}
