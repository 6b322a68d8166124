/** How state machines and monitors declare their states, and the checked form in which both run them. */

/** An event is a plain object, told apart by its `type`. */
export interface AnyEvent {
  readonly type: string;
}

/** The members of the union `E` that can have the type `T`. */
export type EventOfType<E extends AnyEvent, T> = E extends unknown ? (T extends E['type'] ? E : never) : never;

/** Matches every event that its state does not name. */
export const WILDCARD = '*';
/** What a machine gets when its inbox holds nothing that it can take. The wildcard does not match it. */
export const DEFAULT_EVENT = '$default';

/** What a monitor, or a machine, can do about an event. `do` runs between the exit and the entry action. */
export type BasicReaction<E, S> = ((event: E) => unknown) | 'ignore' | { goto: S; do?: (event: E) => unknown };

export interface BasicState<E> {
  /** Exactly one state has this. */
  start?: boolean;
  /** It gets the event that led here, if one did. */
  entry?: (event: E | undefined) => unknown;
  exit?: () => unknown;
}

export interface MonitorState<E extends AnyEvent, S> extends BasicState<E> {
  /** Something is owed here: the monitor must not stay for ever. */
  hot?: boolean;
  /** Nothing is owed here. */
  cold?: boolean;
  on?: { [T in E['type']]?: BasicReaction<EventOfType<E, T>, S> } & { [WILDCARD]?: BasicReaction<E, S> };
}

/** The type of a monitor's `states`. */
export type MonitorStates<E extends AnyEvent = AnyEvent, S extends string = string> = Record<S, MonitorState<E, S>>;

export type TableKind = 'machine' | 'monitor';
export type StateAction = (event?: AnyEvent) => unknown;

export interface Reaction {
  readonly kind: 'do' | 'goto' | 'push' | 'defer' | 'ignore';
  /** The state that declares it, and the name under which it does: an event's type, or the wildcard. */
  readonly state: State;
  readonly event: string;
  readonly action: StateAction | undefined;
  /** Set for `goto` and `push`. */
  readonly target: State | undefined;
}

export class State {
  entry: StateAction | undefined = undefined;
  exit: StateAction | undefined = undefined;
  hot = false;
  cold = false;
  readonly reactions = new Map<string, Reaction>();

  constructor(readonly name: string) {}

  /** A named event beats the wildcard. */
  reactionTo(type: string): Reaction | undefined {
    return this.reactions.get(type) ?? (type === DEFAULT_EVENT ? undefined : this.reactions.get(WILDCARD));
  }
}

const STATE_KEYS: Record<TableKind, string[]> = {
  machine: ['start', 'entry', 'exit', 'on'],
  monitor: ['start', 'entry', 'exit', 'on', 'hot', 'cold'],
};
const REACTIONS: Record<TableKind, string> = {
  machine: "a function, { goto }, { push }, 'defer' or 'ignore'",
  monitor: "a function, { goto } or 'ignore'",
};

/** The states of one machine or monitor. Their actions are closures over it, so each instance has a table of its own. */
export class StateTable {
  readonly start: State;
  readonly states = new Map<string, State>();

  /** `type` is the class's name. Throws a `TypeError` that says what is wrong with `declared`, and where. */
  constructor(
    readonly type: string,
    readonly kind: TableKind,
    declared: unknown,
  ) {
    if (!isObject(declared)) throw new TypeError(`${type} declares no states. Give it a \`states\` field.`);
    for (const name in declared) this.states.set(name, new State(name));
    let start: State | undefined;
    for (const state of this.states.values()) {
      if (!this.read(state, declared[state.name])) continue;
      if (start) throw new TypeError(`${type} has two start states, '${start.name}' and '${state.name}'.`);
      start = state;
    }
    if (!start) throw new TypeError(`${type} has no start state. Mark one with \`start: true\`. ${this.listing()}`);
    this.start = start;
  }

  /** The end of a sentence such as "Door in state 'open', on 'push', goes to ...". */
  unknownState(name: unknown): string {
    return `the unknown state '${String(name)}'. ${this.listing()}`;
  }

  private listing(): string {
    const names = [...this.states.keys()].map((name) => `'${name}'`);
    return names.length === 0 ? 'It has no states.' : `Its states are ${names.join(', ')}.`;
  }

  /** Returns whether it is marked as the start state. */
  private read(state: State, declared: unknown): boolean {
    if (!isObject(declared)) throw this.mistake(state, 'must be an object.');
    const keys = STATE_KEYS[this.kind];
    for (const key in declared) {
      if (!keys.includes(key)) throw this.mistake(state, `has the unknown key '${key}'. Use ${keys.join(', ')}.`);
    }
    const { entry, exit, on, hot, cold } = declared;
    if (!isAction(entry) || !isAction(exit)) throw this.mistake(state, 'has an entry or exit that is no function.');
    if (hot && cold) throw this.mistake(state, 'is both hot and cold.');
    if (on !== undefined && !isObject(on)) throw this.mistake(state, 'has an `on` that is no object.');
    state.entry = entry;
    state.exit = exit;
    state.hot = Boolean(hot);
    state.cold = Boolean(cold);
    for (const event in on) state.reactions.set(event, this.reaction(state, event, on[event]));
    return Boolean(declared.start);
  }

  private reaction(state: State, event: string, declared: unknown): Reaction {
    const machine = this.kind === 'machine';
    if (typeof declared === 'function') {
      return { kind: 'do', state, event, action: declared as StateAction, target: undefined };
    }
    if (declared === 'ignore' || (declared === 'defer' && machine)) {
      return { kind: declared, state, event, action: undefined, target: undefined };
    }
    if (isObject(declared) && isAction(declared.do)) {
      const kind = machine && 'push' in declared ? 'push' : 'goto';
      if (kind in declared && Object.keys(declared).every((key) => key === kind || key === 'do')) {
        const target = this.states.get(declared[kind] as string);
        if (target) return { kind, state, event, action: declared.do, target };
        throw this.mistake(state, `goes on '${event}' to ${this.unknownState(declared[kind])}`);
      }
    }
    throw this.mistake(state, `must answer '${event}' with ${REACTIONS[this.kind]}.`);
  }

  private mistake(state: State, problem: string): TypeError {
    return new TypeError(`${this.type}: the state '${state.name}' ${problem}`);
  }
}

export function isEvent(value: unknown): value is AnyEvent {
  return isObject(value) && typeof value.type === 'string';
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function isAction(value: unknown): value is StateAction | undefined {
  return value === undefined || typeof value === 'function';
}
