import type { Candidates, ChoiceKind, Event, Random, Scheduler } from '../../runtime/dist/index.js';

/**
 * Stands between an iteration and its scheduler, and notes the decisions: a choice's value, a picked event's id, or 0
 * for the natural event. One object serves a whole search, so that an iteration allocates nothing for it.
 */
export class Schedule implements Scheduler {
  /** How often there was more than one event to pick from. */
  picks = 0;
  /** How many choices had more than one value. */
  openChoices = 0;
  /** How many of those were about something other than timing. */
  valueChoices = 0;

  private log = new Float64Array(256);
  private length = 0;
  private low = 0;
  private high = 0;
  private scheduler!: Scheduler;
  private walkFrom = Infinity;

  constructor(private readonly random: Random) {}

  /** From the step `walkFrom` on, picks are a random walk. That makes any scheduler fair. */
  begin(scheduler: Scheduler, walkFrom = Infinity): this {
    this.scheduler = scheduler;
    this.walkFrom = walkFrom;
    this.picks = this.openChoices = this.valueChoices = this.length = this.low = this.high = 0;
    return this;
  }

  pick(candidates: Candidates, step: number): Event {
    const event = step < this.walkFrom ? this.scheduler.pick(candidates, step) : this.random.of(candidates.enabled);
    this.picks++;
    this.note(event === candidates.natural ? 0 : event.id);
    return event;
  }

  choose(kind: ChoiceKind, count: number, key: number, step: number, probability?: number): number {
    const value = this.scheduler.choose(kind, count, key, step, probability);
    if (count > 1) {
      this.openChoices++;
      if (kind !== 'start' && kind !== 'result' && kind !== 'lateness') this.valueChoices++;
    }
    this.note(value);
    return value;
  }

  get decisions(): number[] {
    return Array.from(this.log.subarray(0, this.length));
  }

  /** A hash of the decisions, in [0, 1). */
  get fingerprint(): number {
    const high = Math.imul(this.high ^ (this.high >>> 16), 0x7feb352d);
    return (((high ^ (high >>> 15)) >>> 0) + (this.low >>> 12) / 2 ** 20) / 2 ** 32;
  }

  private note(decision: number): void {
    if (this.length === this.log.length) this.growLog();
    this.log[this.length++] = decision;
    const low = Math.imul(this.low + decision + 1, 0x9e3779b1);
    const high = Math.imul(this.high + decision + 1, 0x85ebca6b);
    this.low = low ^ (low >>> 15);
    this.high = high ^ (high >>> 13);
  }

  private growLog(): void {
    const larger = new Float64Array(2 * this.length);
    larger.set(this.log);
    this.log = larger;
  }
}
