import { type Event, mix } from '../../../runtime/dist/index.js';
import { Ranked } from './ranked.js';

/** The low bits of a rank order the events of one group. */
const WITHIN_GROUP = 2 ** 12 - 1;

/**
 * Priorities on lines of code: all events that are awaited at one line are quick, or slow, together. Some bugs need
 * every one of many like tasks to be held at the same line. A strategy that ranks tasks or events has to draw that for
 * each of them; this one draws it once. It is Heddle's own, and comes from no paper.
 */
export class Grouping extends Ranked {
  private salt = 0;

  override begin(): void {
    super.begin();
    this.salt = this.random.bits();
  }

  protected rankOf(event: Event): number {
    if (event.priority === 0) {
      const site = event.userAwait ?? event.site;
      const group = site === null ? this.random.bits() : mix(mix(this.salt, site.line), site.column);
      event.priority = (((group >>> 3) & ~WITHIN_GROUP) | (this.random.bits() & WITHIN_GROUP)) + 1;
    }
    return event.priority;
  }
}
