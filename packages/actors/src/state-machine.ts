import type { AnyEvent, State } from '../../runtime/dist/index.js';
import { Actor, cellOf } from './actor.js';
import type { Cell } from './cell.js';
import type { States } from './declarations.js';
import type { Machine } from './machine.js';
import { checkEvent, Misuse } from './misuse.js';

/**
 * An actor whose answer to an event depends on its state. An action makes at most one transition (`goto`, `push`,
 * `pop`, `raise` or `halt`), which happens when that action has ended.
 */
export abstract class StateMachine<E extends AnyEvent = AnyEvent, S extends string = string> extends Actor<E> {
  abstract readonly states: States<E, S>;
  declare readonly on?: never;

  /** The state on top of the stack. */
  get state(): S {
    return machineOf(cellOf(this)).top.name as S;
  }

  /** Leaves the present state for another. */
  protected goto(state: S): void {
    const cell = cellOf(this);
    cell.job.ask({ kind: 'goto', target: stateOf(cell, 'goes to', state) });
  }

  /** Enters a state on top of the present one, whose handlers, deferrals and ignores it inherits. */
  protected push(state: S): void {
    const cell = cellOf(this);
    cell.job.ask({ kind: 'push', target: stateOf(cell, 'pushes', state) });
  }

  /** Leaves the present state for the one below it, whose entry action does not run again. */
  protected pop(): void {
    const cell = cellOf(this);
    machineOf(cell);
    cell.job.ask({ kind: 'pop' });
  }

  /** Handles this event next, ahead of the inbox. */
  protected raise(event: E): void {
    const cell = cellOf(this);
    machineOf(cell);
    checkEvent(cell, 'raises', event);
    cell.job.ask({ kind: 'raise', event });
  }
}

function machineOf(cell: Cell): Machine {
  if (cell.machine) return cell.machine;
  throw new Misuse(`${cell.title} has no state yet in its constructor. Use the entry action of its start state.`);
}

function stateOf(cell: Cell, verb: string, name: string): State {
  const { table } = machineOf(cell);
  const state = table.states.get(name);
  if (state === undefined) throw new Misuse(`${cell.whereabouts} ${verb} ${table.unknownState(name)}`);
  return state;
}
