import { current } from '../current.js';
import { misuse } from './misuse.js';
import { type AnyEvent, isEvent, type MonitorStates } from './state-table.js';

declare const EVENTS: unique symbol;

/** A monitor that does not list its events takes any, with any data. */
type Observed<E extends AnyEvent> = string extends E['type'] ? E | (E & Record<string, unknown>) : E;

/**
 * A state machine that watches a test: it observes the events `E`, asserts over them, and must not stay in a hot state.
 * Never make one yourself. Each iteration has its own, made on first use, and in production there is none.
 */
export abstract class Monitor<E extends AnyEvent = AnyEvent, S extends string = string> {
  /** Only a type, by which `observe` knows the events. */
  declare readonly [EVENTS]: E;

  abstract readonly states: MonitorStates<E, S>;

  constructor() {
    current.iteration?.specs.monitors(current.iteration).constructed(Monitor);
  }

  /** Tells the monitor of an event, which it has handled when this returns. A model's events are not its business. */
  static observe<E extends AnyEvent>(this: new () => { readonly [EVENTS]: E }, event: Observed<NoInfer<E>>): void {
    const { iteration } = current;
    if (iteration === null || iteration.runsModel) return;
    const { observe } = Monitor;
    checkClass(observe, this);
    if (!isEvent(event)) {
      throw misuse(observe, new TypeError(`${this.name}.observe() takes an event, as in { type: 'started' }.`));
    }
    iteration.specs.monitors(iteration).of(this, observe).observe(event, observe);
  }

  /** Puts the monitor into its start state, if it has seen no event yet. Call it if that state is hot. */
  static start(this: new () => unknown): void {
    const { iteration } = current;
    if (iteration === null || iteration.runsModel) return;
    checkClass(Monitor.start, this);
    iteration.specs.monitors(iteration).of(this, Monitor.start);
  }

  /** Moves to `state` when the running action has ended. */
  protected goto(state: S): void {
    const { goto } = Monitor.prototype;
    const running = current.iteration?.specs.monitors(current.iteration).find(this);
    if (running === undefined) throw misuse(goto, new Error('A monitor can call goto() only in one of its actions.'));
    running.goto(state, goto);
  }
}

function checkClass(api: { name: string }, Type: unknown): void {
  if (typeof Type === 'function' && Type !== Monitor) return;
  throw misuse(api, new TypeError(`Call ${api.name}() on your subclass of Monitor, as in OrdersEnd.${api.name}(…).`));
}
