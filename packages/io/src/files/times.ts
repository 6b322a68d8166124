import { type Iteration, real } from '../../../runtime/dist/index.js';

export type Status = Float64Array | BigInt64Array;

/** Where each time begins in Node's status array, as seconds and nanoseconds. */
const FIELDS = { atime: 10, mtime: 12, ctime: 14, birthtime: 16 } as const;
export type TimeName = keyof typeof FIELDS;
const NAMES = Object.keys(FIELDS) as TimeName[];

/** The disk's clock may be a little ahead of the process's. */
const SKEW_MS = 1000;
/** Successive changes within one virtual millisecond differ by this much, and never round up to the next. */
const NS_PER_CHANGE = 1000;
const MOST_NS = 499_000;

/** Milliseconds and further nanoseconds, or `given` for a time that the test has set itself. */
type Stamp = [number, number] | 'given';

export function identityOf(status: Status): string {
  return `${Number(status[0])}:${Number(status[7])}`;
}

/** Makes the times that `stat` reports agree with the virtual clock. The disk keeps its real ones. */
export class FileTimes {
  private readonly stamps = new Map<string, Partial<Record<TimeName, Stamp>>>();
  private last: [number, number] = [0, 0];

  constructor(private readonly iteration: Iteration) {}

  /** The named times of a file become the present. It takes no reading of the clock, which would be a decision. */
  touch(identity: string, names: readonly TimeName[] = NAMES): void {
    const now = this.iteration.settings.origin.date + this.iteration.clock.now;
    this.last = [now, now === this.last[0] ? Math.min(this.last[1] + NS_PER_CHANGE, MOST_NS) : NS_PER_CHANGE];
    const stamps = this.stampsOf(identity);
    for (const name of names) stamps[name] = this.last;
  }

  /** The test has set the file's times itself. */
  given(identity: string): void {
    this.touch(identity, ['ctime']);
    Object.assign(this.stampsOf(identity), { atime: 'given', mtime: 'given' });
  }

  /** Overwrites the times in a status that has come from the disk. */
  correct(status: Status): void {
    const stamps = this.stamps.get(identityOf(status));
    const start = this.iteration.settings.origin.date;
    for (const name of NAMES) {
      const at = FIELDS[name];
      let stamp = stamps?.[name];
      if (stamp === undefined) {
        // What a hook or an earlier iteration wrote after the virtual clock's start must not lie in its future.
        const ms = Number(status[at]) * 1000 + Number(status[at + 1]) / 1e6;
        if (ms > start && ms < real.dateNow() + SKEW_MS) stamp = [start, 0];
      }
      if (stamp === undefined || stamp === 'given') continue;
      const convert = typeof status[at] === 'bigint' ? BigInt : Number;
      status[at] = convert(Math.floor(stamp[0] / 1000));
      status[at + 1] = convert((stamp[0] % 1000) * 1e6 + stamp[1]);
    }
  }

  private stampsOf(identity: string): Partial<Record<TimeName, Stamp>> {
    return this.stamps.get(identity) ?? this.stamps.set(identity, {}).get(identity)!;
  }
}
