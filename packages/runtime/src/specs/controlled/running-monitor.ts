import { Activity } from '../../activity.js';
import { CANCELLATION } from '../../cancellation.js';
import { current } from '../../current.js';
import type { Iteration } from '../../iteration.js';
import { callPlace, callSite, failNow } from './call-site.js';
import { CoverageCounter } from '../coverage.js';
import { Liveness, type Obligation } from './liveness.js';
import { show } from './show.js';
import { type AnyEvent, type Reaction, type State, type StateAction, StateTable } from '../state-table.js';
import { within } from './turn.js';

/** Entry actions that send each other on this often are taken to do so for ever. */
const MOST_MOVES = 1000;

type MonitorClass = new () => unknown;

export function monitors(iteration: Iteration): Monitors {
  return iteration.extension(Monitors);
}

/** The monitors of one iteration. */
class Monitors {
  private readonly running = new Map<unknown, RunningMonitor>();
  private lastDeclaration: object | undefined;

  constructor(private readonly iteration: Iteration) {}

  /** The caller of the base class's constructor is the line that declares the subclass. */
  constructed(api: object): void {
    this.lastDeclaration = callSite(api);
  }

  find(instance: object): RunningMonitor | undefined {
    return this.running.get(instance.constructor);
  }

  of(Type: MonitorClass, api: object): RunningMonitor {
    const known = this.running.get(Type);
    if (known !== undefined) return known;
    const instance = new Type() as { states?: unknown };
    let table: StateTable;
    try {
      table = new StateTable(Type.name || 'Monitor', 'monitor', instance.states);
    } catch (error) {
      failNow(this.iteration, 'exception', (error as Error).message, this.lastDeclaration);
    }
    const monitor = new RunningMonitor(this.iteration, instance, table);
    this.running.set(Type, monitor);
    monitor.start(api);
    return monitor;
  }
}

/** One monitor in one iteration. Nothing that goes wrong in it can be caught by the code that it watches. */
class RunningMonitor {
  /** It has no parent, so it has a column of its own in the report, and no crash reaches it. */
  private readonly activity = new Activity(null, null);
  private readonly counter: CoverageCounter | null;
  private state: State;
  /** Where the running action has said to go. Null when no action is running that may say so. */
  private next: State | undefined | null = null;
  private busy = false;
  /** Open while it is in any hot state. */
  private obligation: Obligation | undefined;

  constructor(
    private readonly iteration: Iteration,
    private readonly instance: object,
    private readonly table: StateTable,
  ) {
    this.activity.beginTask(table.type).type = table.type;
    this.counter = CoverageCounter.of(iteration.session, table);
    this.state = table.start;
  }

  start(api: object): void {
    this.react(api, () => {
      if (this.state.hot) this.tell(api, undefined, this.state);
      this.move(api, this.enter(api, this.state));
    });
  }

  observe(event: AnyEvent, api: object): void {
    const reaction = this.state.reactionTo(event.type);
    if (reaction === undefined) {
      const remedy = `Add it to that state's \`on\`, or add '*': 'ignore'.`;
      const message = `${this.table.type} cannot handle '${event.type}' in the state '${this.state.name}'. ${remedy}`;
      failNow(this.iteration, 'safety', message, callSite(api));
    }
    this.react(api, () => {
      this.counter?.reacted(reaction);
      if (reaction.kind === 'ignore') return;
      if (reaction.target !== undefined) return this.move(api, reaction.target, event, reaction);
      this.tell(api, event);
      this.move(api, this.decide(api, reaction.action, event), event, reaction);
    });
  }

  goto(name: string, api: object): void {
    const target = this.table.states.get(name);
    if (target === undefined) this.mistake(api, `goes to ${this.table.unknownState(name)}`);
    if (this.next === null) this.mistake(api, 'calls goto() outside a handler or an entry action.');
    if (this.next !== undefined) this.mistake(api, 'calls goto() twice in one action.');
    this.next = target;
  }

  private react(api: object, work: () => void): void {
    if (this.busy) this.mistake(api, 'is told of an event by one of its own actions.');
    const sender = current.activity;
    this.busy = true;
    within(this.activity, () => {
      try {
        work();
      } catch (error) {
        const { message = show(error), stack } = Object(error) as Partial<Error>;
        if (error !== CANCELLATION) this.iteration.fail('safety', message.trimEnd(), stack ? error : callSite(api));
        sender.cancelled = true;
        throw CANCELLATION;
      }
    });
    this.busy = false;
  }

  /** Goes to `target`, if there is one, and on to wherever the entry actions say. */
  private move(api: object, target: State | undefined, event?: AnyEvent, cause?: Reaction): void {
    for (let moves = 0; target !== undefined; moves++) {
      if (moves === MOST_MOVES) this.mistake(api, 'has entry actions that go round in a circle.');
      const declared = moves === 0 && cause?.kind === 'goto';
      this.tell(api, event, target, declared);
      this.call(api, this.state.exit);
      if (declared) this.call(api, cause.action, event);
      this.counter?.moved(this.state, cause, target);
      target = this.enter(api, target, event);
    }
  }

  private enter(api: object, state: State, event?: AnyEvent): State | undefined {
    this.state = state;
    this.counter?.entered(state);
    if (state.hot && this.obligation === undefined) {
      const describe = (): string => `${this.table.type} is stuck in '${this.state.name}': it has been hot`;
      this.obligation = { by: this.activity, where: callSite(api), describe };
      this.iteration.extension(Liveness).incur(this.obligation);
    } else if (!state.hot && this.obligation !== undefined) {
      this.iteration.extension(Liveness).discharge(this.obligation);
      this.obligation = undefined;
    }
    return this.decide(api, state.entry, event);
  }

  /** Calls an action that may call `goto`, and returns where it has said to go. */
  private decide(api: object, action: StateAction | undefined, event?: AnyEvent): State | undefined {
    this.next = undefined;
    this.call(api, action, event);
    const { next } = this;
    this.next = null;
    return next;
  }

  private call(api: object, action: StateAction | undefined, event?: AnyEvent): void {
    const result = action?.call(this.instance, event) as PromiseLike<unknown> | undefined;
    if (typeof result?.then === 'function') this.mistake(api, 'has an async action. A monitor cannot wait.');
  }

  /** Puts into the story that it sees `event`, or enters `target`, or, with `both`, does one because of the other. */
  private tell(api: object, event: AnyEvent | undefined, target?: State, both = false): void {
    const { recorder } = this.iteration;
    if (recorder === null) return;
    const phrases = [];
    if (event !== undefined && (both || target === undefined)) {
      const { type, ...data } = event;
      phrases.push(`sees ${type}${Object.keys(data).length > 0 ? ` ${show(data)}` : ''}`);
    }
    if (target !== undefined) phrases.push(`enters ${target.name}${target.hot ? ' (hot)' : ''}`);
    recorder.note({
      kind: 'state',
      text: phrases.join(', '),
      place: callPlace(api),
      state: (target ?? this.state).name,
      event: event?.type,
    });
  }

  private mistake(api: object, problem: string): never {
    const message = `${this.table.type} in the state '${this.state.name}' ${problem}`;
    failNow(this.iteration, 'exception', message, callSite(api));
  }
}
