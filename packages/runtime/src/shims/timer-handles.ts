import type { AsyncResource } from 'node:async_hooks';
import { current } from '../current.js';
import { type Action, type Event, Timing } from '../event.js';
import type { Iteration } from '../iteration.js';
import { real } from '../real.js';
import type { Site } from '../site.js';
import { captureContext } from './async-context.js';
import type { AnyFunction } from './patch.js';

/** The arguments and the async context of a callback. Most have neither. */
interface Extras {
  args: unknown[];
  context: AsyncResource | null;
}

/** What `setTimeout` and `setImmediate` return in an iteration. The fields with an underscore are those of Node's handles. */
abstract class Handle implements Action {
  _destroyed = false;
  /** The latest, pending or not. It also holds the handle's site, its timing and whether it is referenced. */
  protected event!: Event;
  private readonly extras: Extras | null;

  constructor(
    protected iteration: Iteration,
    args: unknown[],
  ) {
    const context = captureContext();
    this.extras = args.length === 0 && context === null ? null : { args, context };
  }

  abstract fire(): void;
  abstract describe(event: Event): string;
  abstract label(): string;

  ref(): this {
    this.iteration.queue.keepAlive(this.event, true);
    return this;
  }

  unref(): this {
    this.iteration.queue.keepAlive(this.event, false);
    return this;
  }

  hasRef(): boolean {
    return this.event.keepsAlive;
  }

  close(): this {
    this._destroyed = true;
    this.iteration.queue.remove(this.event);
    return this;
  }

  /** Printing a handle must not print the whole iteration. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this.constructor.name} { ${this.label()} }`;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  protected call(callback: AnyFunction | null): void {
    if (callback === null) return;
    const { extras } = this;
    if (extras === null) callback.call(this);
    else if (extras.context === null) callback.apply(this, extras.args);
    else extras.context.runInAsyncScope(callback, this, ...extras.args);
  }
}

/** Far above the async ids that Node gives its own timers as numbers. */
const FIRST_NUMBER = 2 ** 30;

/** The timers of an iteration that were turned into numbers. */
export class NumberedTimers {
  private readonly timers: Timeout[] = [];
  private readonly numbers = new Map<Timeout, number>();

  static find(iteration: Iteration, id: number | string): Timeout | undefined {
    return iteration.extension(NumberedTimers).timers[Number(id) - FIRST_NUMBER];
  }

  numberOf(timer: Timeout): number {
    if (!this.numbers.has(timer)) this.numbers.set(timer, FIRST_NUMBER + this.timers.push(timer) - 1);
    return this.numbers.get(timer)!;
  }
}

export class Timeout extends Handle {
  readonly _repeat: number | null;

  constructor(
    iteration: Iteration,
    site: Site | null,
    args: unknown[],
    /** Null once it is cleared, also by a `clearTimeout` that was captured before Heddle loaded. */
    public _onTimeout: AnyFunction | null,
    readonly _idleTimeout: number,
    repeats: boolean,
    timing: Timing,
  ) {
    super(iteration, args);
    this._repeat = repeats ? _idleTimeout : null;
    this.event = iteration.post(timing, this, _idleTimeout, site);
  }

  fire(): void {
    const { event } = this;
    try {
      this.call(this._onTimeout);
    } finally {
      // The same event means that the callback did not refresh the timer.
      if (this.event === event) {
        if (this._repeat === null || this._onTimeout === null) this._destroyed = true;
        else this.arm(event);
      }
    }
  }

  describe(event: Event): string {
    const awaited = event.awaitedAt?.source.user ? event.awaitedAt.name : undefined;
    if (this._repeat !== null) return `${this._idleTimeout} ms interval fires`;
    if (awaited !== undefined)
      return `${awaited} ends${awaited.includes(String(this._idleTimeout)) ? '' : ` (${this._idleTimeout} ms)`}`;
    return `${this._idleTimeout} ms ${event.timing === Timing.Sleep ? 'sleep ends' : 'timer fires'}`;
  }

  label(): string {
    return `${this._idleTimeout} ms ${this._repeat === null ? 'timer' : 'interval'}`;
  }

  refresh(): this {
    if (this._onTimeout === null) return this;
    this.iteration.queue.remove(this.event);
    this._destroyed = false;
    // A library may keep one timer in its module, and so bring it into a later iteration, or out of the search.
    if (current.iteration !== null) this.iteration = current.iteration;
    if (this.iteration.outcome === null) this.arm();
    else if (current.iteration === null) {
      const handle = real.setTimeout(() => this.call(this._onTimeout), this._idleTimeout);
      if (!this.hasRef()) handle.unref();
    }
    return this;
  }

  override close(): this {
    this._onTimeout = null;
    return super.close();
  }

  [Symbol.toPrimitive](): number {
    return this.iteration.extension(NumberedTimers).numberOf(this);
  }

  /** `previous` is an interval's last tick. All its ticks are one task, whatever the callback starts. */
  private arm(previous: Event | null = null): void {
    if (previous !== null) {
      if (previous.lastChild !== null) previous.lastChild.joined = false;
      previous.lastChild = null;
      current.activity = previous;
    }
    const { timing, site, keepsAlive } = this.event;
    this.event = this.iteration.post(timing, this, this._idleTimeout, site);
    if (!keepsAlive) this.unref();
  }
}

export class Immediate extends Handle {
  constructor(
    iteration: Iteration,
    site: Site | null,
    args: unknown[],
    public _onImmediate: AnyFunction | null,
  ) {
    super(iteration, args);
    this.event = iteration.post(Timing.Immediate, this, 0, site);
  }

  fire(): void {
    this._destroyed = true;
    this.unref();
    this.call(this._onImmediate);
  }

  describe(): string {
    return 'immediate runs';
  }

  label(): string {
    return 'immediate';
  }
}
