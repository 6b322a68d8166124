import { type Event, precedes } from '../event.js';
import { EventHeap } from './event-heap.js';

/**
 * Pending events in due order. Most arrive in that order, and go into a list that is linked through the events, so that
 * adding and removing cost O(1) and nothing keeps an event that has run. The others go into a heap.
 * An event is in one such queue at most.
 */
export class DueQueue {
  private head: Event | null = null;
  private tail: Event | null = null;
  private stragglers: EventHeap | null = null;

  push(event: Event): void {
    const { tail } = this;
    if (tail === null) this.head = event;
    else if (precedes(tail, event)) (event.previous = tail).next = event;
    else return this.pushStraggler(event);
    this.tail = event;
  }

  private pushStraggler(event: Event): void {
    (this.stragglers ??= new EventHeap()).push(event, event.due);
  }

  /** Call it when the event is no longer pending. It need not be in this queue. */
  remove(event: Event): void {
    const { previous, next } = event;
    if (previous === null && this.head !== event) return;
    if (previous === null) this.head = next;
    else previous.next = next;
    if (next === null) this.tail = previous;
    else next.previous = previous;
    event.previous = event.next = null;
  }

  /** In no order. */
  all(): Event[] {
    const events = this.stragglers?.events.filter((event) => event.pending) ?? [];
    for (let event = this.head; event !== null; event = event.next) events.push(event);
    return events;
  }

  peek(): Event | undefined {
    return this.stragglers === null ? (this.head ?? undefined) : this.firstOfBoth(this.stragglers);
  }

  private firstOfBoth(stragglers: EventHeap): Event | undefined {
    const { head } = this;
    const other = stragglers.firstPending();
    return head !== null && (other === undefined || precedes(head, other)) ? head : other;
  }
}
