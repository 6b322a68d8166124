import {
  type AnyEvent,
  type CoverageCounter,
  DEFAULT_EVENT,
  type Reaction,
  type State,
  type StateAction,
  type StateTable,
  WILDCARD,
} from '../../runtime/dist/index.js';
import type { Cell } from './cell.js';
import { Envelope } from './inbox.js';
import { Misuse } from './misuse.js';

/** What an action can ask for. It happens when the action has ended. */
export type Transition = Move | { kind: 'halt' };
type Move = { kind: 'goto' | 'push'; target: State } | { kind: 'raise'; event: AnyEvent } | { kind: 'pop' };

/** Work for the job: it calls each action that is yielded, and answers with the transition that the action asked for. */
export type Steps<T = void> = Generator<StateAction, T, Move | undefined>;

/** No event has this type. Unlike `undefined`, it lets the engine compare types as the strings that they are. */
const NO_TYPE = WILDCARD;

export const DEFAULT: AnyEvent = Object.freeze({ type: DEFAULT_EVENT });

/** A stack of states, and the rules by which events move it. A plain actor is a machine with one state. */
export class Machine {
  /** Empty until the machine has started. */
  private readonly stack: State[] = [];
  /** Whether the running action is part of a transition that is under way, and so cannot ask for one. */
  private inTransition = false;
  /** What `resolve` was last asked since the stack changed, what it found, and the index of the state that has it. */
  private resolvedType: string = NO_TYPE;
  private resolved: Reaction | undefined = undefined;
  private level = 0;
  /** The reaction that is being carried out. */
  private cause: Reaction | undefined = undefined;

  constructor(
    private readonly cell: Cell,
    readonly table: StateTable,
    private readonly counter: CoverageCounter | null,
  ) {}

  get top(): State {
    return this.stack.length === 0 ? this.table.start : this.stack[this.stack.length - 1];
  }

  defers(type: string): boolean {
    const reaction = this.cell.isMachine ? this.resolve(type) : undefined;
    if (reaction?.kind !== 'defer') return false;
    this.counter?.reacted(reaction);
    return true;
  }

  deferred(envelope: Envelope): void {
    if (this.cell.log.detailed) this.cell.log.defer(this.cell, envelope);
  }

  /** The first action that an event of this type leads to, apart from exit actions. */
  actionFor(type: string): StateAction | undefined {
    const reaction = this.resolve(type);
    return reaction?.action ?? reaction?.target?.entry;
  }

  ignores(type: string): boolean {
    return this.resolve(type)?.kind === 'ignore';
  }

  wantsDefault(): boolean {
    const kind = this.cell.isMachine ? this.resolve(DEFAULT.type)?.kind : undefined;
    return kind !== undefined && kind !== 'ignore' && kind !== 'defer';
  }

  /** `onStart` is the hook, bound to its argument. */
  *start(onStart: StateAction | undefined): Steps {
    this.arrive('start', undefined, this.table.start);
    if (onStart !== undefined) yield* this.fixed(onStart);
    const { entry } = this.top;
    if (entry !== undefined) yield* this.follow(yield entry);
  }

  /** The common case, which needs no generator: the action, if the event just calls one. */
  plainAction(type: string): StateAction | undefined {
    const reaction = this.resolve(type);
    if (reaction?.kind !== 'do') return undefined;
    this.note(reaction);
    return reaction.action;
  }

  *handle(event: AnyEvent): Steps {
    yield* this.follow(yield* this.react(event));
  }

  *follow(first: Move | undefined): Steps {
    for (let asked = first; asked !== undefined;) {
      if (asked.kind === 'raise') {
        this.cell.job.event = asked.event;
        if (this.cell.log.detailed) this.cell.log.raise(this.cell, asked.event);
        asked = yield* this.react(asked.event);
      } else if (asked.kind === 'pop') return yield* this.pop();
      else asked = yield* this.move(asked.kind, asked.target);
    }
  }

  /** The declaration nearest the top wins. */
  private resolve(type: string): Reaction | undefined {
    return type === this.resolvedType ? this.resolved : this.lookUp(type);
  }

  private lookUp(type: string): Reaction | undefined {
    const { stack } = this;
    let reaction: Reaction | undefined;
    let level = stack.length;
    while (reaction === undefined && level > 0) reaction = stack[--level].reactionTo(type);
    this.resolvedType = type;
    this.level = level;
    return (this.resolved = reaction);
  }

  private *react(event: AnyEvent): Steps<Move | undefined> {
    const reaction = this.resolve(event.type);
    if (reaction === undefined) return yield* this.unhandled(event);
    const { level } = this;
    this.note(reaction);
    if (reaction.kind === 'do') return yield reaction.action!;
    // Only a raised event gets here while it is deferred.
    if (reaction.kind === 'defer') this.cell.deliver(new Envelope(event, this.cell, this.cell.job.group));
    if (reaction.kind === 'defer' || reaction.kind === 'ignore') return undefined;
    // A goto or a push is not inherited: the state that declares it has to be on top.
    while (this.stack.length - 1 > level) yield* this.pop();
    return yield* this.move(reaction.kind, reaction.target!, reaction.action);
  }

  private *unhandled(event: AnyEvent): Steps<Move | undefined> {
    const { cell } = this;
    const { actor } = cell;
    if (actor.onUnhandled !== undefined) yield* this.fixed(() => actor.onUnhandled!(event));
    const where = this.stack.map(({ name }) => `'${name}'`).reverse();
    const advice = cell.isMachine
      ? ` in state ${where.join(' or ')}. Declare what it does there, or 'defer' or 'ignore' it.`
      : '. Add a handler for it to `on`.';
    return yield () => {
      throw new Error(`${cell.title} cannot handle '${event.type}'${advice}`);
    };
  }

  private *move(how: 'goto' | 'push', target: State, action?: StateAction): Steps<Move | undefined> {
    const from = this.top;
    if (how === 'goto' && from.exit !== undefined) yield* this.fixed(from.exit);
    if (action !== undefined) yield* this.fixed(action);
    if (how === 'goto') this.stack.pop();
    this.arrive(how, from, target);
    return target.entry && (yield target.entry);
  }

  private *pop(): Steps {
    const from = this.top;
    if (from.exit !== undefined) yield* this.fixed(from.exit);
    this.stack.pop();
    this.resolvedType = NO_TYPE;
    this.counter?.moved(from, this.cause, this.top);
    if (this.cell.log.detailed) this.cell.log.transition(this.cell, 'pop', from.name, this.top.name);
  }

  /** Runs an action that cannot change where the machine is going. */
  private *fixed(action: StateAction): Steps {
    this.inTransition = true;
    yield action;
    this.inTransition = false;
  }

  private arrive(how: 'start' | 'goto' | 'push', from: State | undefined, to: State): void {
    const { cell, counter } = this;
    this.stack.push(to);
    this.resolvedType = NO_TYPE;
    counter?.entered(to);
    if (from !== undefined) counter?.moved(from, this.cause, to);
    if (cell.log.detailed && cell.isMachine) cell.log.transition(cell, how, from?.name, to.name);
  }

  private note(reaction: Reaction): void {
    this.cause = reaction;
    this.counter?.reacted(reaction);
  }

  /** Throws unless the running action may ask for `wanted`. `earlier` is what it has asked for already. */
  check(wanted: Transition, earlier: Transition | undefined): void {
    const { cell } = this;
    const call = callText(wanted);
    let problem: string | undefined;
    if (earlier !== undefined) {
      problem = `calls ${call} after ${callText(earlier)}. An action makes at most one transition.`;
    } else if (wanted.kind === 'halt') return;
    else if (!cell.job.inAction) problem = `calls ${call} outside its actions. Send it an event instead.`;
    else if (this.inTransition || cell.halted) {
      problem = `calls ${call} in a hook, an exit action or the \`do\` of a transition. Only a handler or an entry action can.`;
    } else if (wanted.kind === 'pop' && this.stack.length === 1) problem = 'pops its last state. Use goto() or halt().';
    if (problem !== undefined) throw new Misuse(`${cell.whereabouts} ${problem}`);
  }
}

function callText(transition: Transition): string {
  if ('target' in transition) return `${transition.kind}('${transition.target.name}')`;
  return 'event' in transition ? `raise('${transition.event.type}')` : `${transition.kind}()`;
}
