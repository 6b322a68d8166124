import { inspect } from 'node:util';
import type { AnyEvent } from '../../runtime/dist/index.js';
import type { Cell } from './cell.js';

declare const ACCEPTS: unique symbol;

/** The address of an actor that takes the events `E`. It stays valid after the actor has halted. */
export interface ActorRef<E extends AnyEvent = AnyEvent> {
  /** Unique in its runtime. */
  readonly id: number;
  /** The name that it was given, or else its class and id: `Server(3)`. */
  readonly name: string;
  /** For the compiler only. It lets the address of an actor that takes more events stand for one that takes fewer. */
  readonly [ACCEPTS]: (event: E) => void;
}

/** The cell is private, so that logging or comparing an event that holds an address never walks into the actor. */
export class Address implements ActorRef {
  declare readonly [ACCEPTS]: (event: AnyEvent) => void;
  readonly #cell: Cell;

  constructor(
    cell: Cell,
    readonly id: number,
    readonly name: string,
  ) {
    this.#cell = cell;
  }

  static cellOf(value: unknown): Cell | undefined {
    return typeof value === 'object' && value !== null && #cell in value ? value.#cell : undefined;
  }

  toString(): string {
    return this.name;
  }

  [inspect.custom](): string {
    return this.name;
  }
}
