import type { Session } from '../session.js';
import type { MachineCoverage } from '../story.js';
import type { Reaction, State, StateTable } from './state-table.js';

/** Counts what the instances of one machine or monitor type reach, over all iterations of a search. */
export class CoverageCounter {
  private readonly states = new Map<string, MachineCoverage['states'][number]>();
  private readonly events = new Map<string, MachineCoverage['events'][number]>();
  private readonly transitions = new Map<string, MachineCoverage['transitions'][number]>();

  private constructor(
    private readonly type: string,
    private readonly kind: MachineCoverage['kind'],
  ) {}

  /** The counter for an instance that has just been made, or null if nothing is to be counted now. */
  static of(session: Session, table: StateTable): CoverageCounter | null {
    if (!session.measuresCoverage) return null;
    const counters = session.part(Counters);
    session.coverage ??= () => [...counters.values()].map((counter) => counter.figures());
    const key = `${table.kind} ${table.type}`;
    if (!counters.has(key)) counters.set(key, new CoverageCounter(table.type, table.kind));
    const counter = counters.get(key)!;
    counter.declare(table);
    return counter;
  }

  entered(state: State): void {
    this.states.get(state.name)!.count++;
  }

  /** Counts for the state that declares the reaction, which may lie below the top of a machine's stack. */
  reacted(reaction: Reaction): void {
    this.event(reaction).count++;
  }

  /**
   * `cause` is the reaction that led to it, if any did. A transition that an action makes is not declared, so it is
   * listed only once it has been seen.
   */
  moved(from: State, cause: Reaction | undefined, to: State): void {
    this.transition(from, cause, to).count++;
  }

  private declare(table: StateTable): void {
    for (const state of table.states.values()) {
      if (!this.states.has(state.name)) this.states.set(state.name, { name: state.name, count: 0 });
      for (const reaction of state.reactions.values()) {
        this.event(reaction);
        if (reaction.target) this.transition(state, reaction, reaction.target);
      }
    }
  }

  private event({ state, event }: Reaction): { count: number } {
    const key = `${state.name}\n${event}`;
    if (!this.events.has(key)) this.events.set(key, { state: state.name, event, count: 0 });
    return this.events.get(key)!;
  }

  private transition(from: State, cause: Reaction | undefined, to: State): { count: number } {
    const event = cause?.event ?? '(start)';
    const key = `${from.name}\n${event}\n${to.name}`;
    if (!this.transitions.has(key)) this.transitions.set(key, { from: from.name, event, to: to.name, count: 0 });
    return this.transitions.get(key)!;
  }

  private figures(): MachineCoverage {
    const { type, kind, states, events, transitions } = this;
    return { type, kind, states: copies(states), events: copies(events), transitions: copies(transitions) };
  }
}

/** By kind and name, not by class: a class that is declared inside a test is a new one in each iteration. */
class Counters extends Map<string, CoverageCounter> {}

function copies<T>(rows: Map<string, T>): T[] {
  return [...rows.values()].map((row) => ({ ...row }));
}
