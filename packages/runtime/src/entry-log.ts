import type { RawEntry } from './story-writer.js';
import type { Story } from './story.js';

/** A longer story keeps at least this many entries from its start, and as many from its end. */
export const KEPT_ENTRIES = 15_000;
/** Of the departures in between, this many are kept too. */
const KEPT_DEPARTURES = 100;

/** The entries of a story, in bounded memory. */
export class EntryLog {
  readonly entries: RawEntry[] = [];
  omitted: Story['omitted'];

  add(entry: RawEntry): void {
    if (this.entries.length >= 3 * KEPT_ENTRIES) this.keepEnds(KEPT_ENTRIES);
    this.entries.push(entry);
  }

  /** Leaves out all but `count` entries at each end, and the first departures between them. */
  keepEnds(count: number): void {
    const { entries } = this;
    if (entries.length <= 2 * count + KEPT_DEPARTURES) return;
    const middle = entries.splice(count, entries.length - 2 * count);
    const departures = middle.filter((entry) => entry.departure !== undefined).slice(0, KEPT_DEPARTURES);
    entries.splice(count, 0, ...departures);
    this.omitted = {
      at: count + departures.length,
      count: (this.omitted?.count ?? 0) + middle.length - departures.length,
    };
  }
}
