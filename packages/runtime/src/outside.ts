import { current } from './current.js';
import type { Event } from './event.js';
import type { Iteration } from './iteration.js';
import { real } from './real.js';
import { longestRealTimer } from './shims/real-timers.js';
import type { Site } from './site.js';
import { callerPlace } from './stack.js';
import type { Place } from './story.js';

/** How long an apparent deadlock is given in real time, in case it waits for something that left no sign. */
const GRACE_MS = 100;
/** The same under `--no-repro`, where such waits are expected. */
const PATIENT_GRACE_MS = 1000;

export interface OutsideWork {
  /** Such as `child_process.exec`. Undefined if the test was woken by something unknown. */
  api?: string;
  place?: Place;
  /** What the user can do about it, as a sentence, where that is not simply to mock it. */
  advice?: string;
}

/** An iteration's dealings with what Heddle does not control. */
export class Outside {
  /** Why the outcome is `uncontrolled`. */
  problem: OutsideWork | null = null;
  /** Set by the driver while the iteration waits in real time. */
  onWake: (() => void) | null = null;
  /** How long the driver should wait, at most, after `advance` found nothing to do. */
  waitMs = Infinity;

  private readonly work = new Set<OutsideWork>();
  /** No step is taken while any of these is under way, so their real duration cannot show. */
  private readonly awaited = new Set<OutsideWork>();
  private graceEnds: number | null = null;
  private waitingSince: number | null = null;

  constructor(private readonly iteration: Iteration) {}

  /**
   * Says that real work has begun, until the returned function is called. Meanwhile virtual time cannot leap, and
   * there is no deadlock: where either would happen, the iteration stops as uncontrolled. Under `--no-repro` it waits
   * instead, and `iteration.post` may be called from a real callback to hand the result over.
   * With `awaited`, it waits in any mode: for work whose result is then delivered in a controlled order.
   */
  begin(api: string, options: Omit<OutsideWork, 'api'> & { awaited?: boolean } = {}): () => void {
    const place = options.place ?? (options.awaited ? undefined : callerPlace());
    const work = { api, place, advice: options.advice };
    const set = options.awaited ? this.awaited : this.work;
    set.add(work);
    return () => {
      set.delete(work);
      this.wake();
    };
  }

  /** Whether work that was begun with `awaited` is under way. */
  isAwaited(): boolean {
    this.waitMs = Infinity;
    return this.awaited.size > 0;
  }

  /** Whether the unsettled test may not take a step now. `next` is the natural event, if there is one. */
  blocks(next: Event | null): boolean {
    const { clock, session } = this.iteration;
    this.waitMs = Infinity;
    if (this.work.size === 0 || (next !== null && next.due <= clock.now)) {
      this.waitingSince = null;
      return false;
    }
    if (!session.waitsForOutside) {
      this.stop([...this.work][0]);
      return true;
    }
    if (next === null) return true;
    // A timer that races real work has to take its real time.
    this.waitMs = next.due - clock.now - (real.now() - (this.waitingSince ??= real.now()));
    if (this.waitMs > 0) return true;
    this.waitingSince = null;
    return false;
  }

  /** Nothing is left to run. Returns true while it is worth waiting to see whether something unknown wakes the test. */
  mayStillWake(): boolean {
    const { session } = this.iteration;
    if (session.deadlockConfirmed) return false;
    this.graceEnds ??= real.now() + longestRealTimer() + (session.waitsForOutside ? PATIENT_GRACE_MS : GRACE_MS);
    this.waitMs = this.graceEnds - real.now();
    if (this.waitMs <= 0) session.deadlockConfirmed = true;
    return this.waitMs > 0;
  }

  /** Something that is no event has resumed the code that waited at `site`. */
  woke(site: Site | null): void {
    const { iteration } = this;
    if (!iteration.session.waitsForOutside) return this.stop([...this.work][0] ?? { place: site?.place });
    // It is current until the driver's next turn.
    current.iteration = iteration;
    current.activity = iteration.root;
    this.graceEnds = null;
    this.wake();
  }

  /** Ends the iteration as uncontrolled. */
  stop(problem: OutsideWork): void {
    this.problem ??= problem;
    this.iteration.end('uncontrolled');
  }

  wake(): void {
    this.onWake?.();
  }
}
