import type { AnyEvent } from '../../runtime/dist/index.js';
import type { Cell } from './cell.js';
import { Envelope } from './inbox.js';

export interface Timer {
  /** Its event never arrives after this, even if it is in the inbox already. */
  stop(): void;
}

/** A periodic timer starts its next period when its event is taken, so its events never pile up. */
export class ActorTimer implements Timer {
  #disarm: (() => void) | null = null;
  #envelope: Envelope | null = null;
  readonly #cell: Cell;

  constructor(
    cell: Cell,
    readonly ms: number,
    readonly event: AnyEvent,
    readonly periodic: boolean,
  ) {
    this.#cell = cell;
  }

  start(): void {
    const cell = this.#cell;
    if (cell.halted) return;
    (cell.timers ??= new Set()).add(this);
    this.#disarm = cell.lane.arm(this);
    if (cell.log.detailed) cell.log.timer(cell, this, 'start');
  }

  fire(): void {
    const cell = this.#cell;
    this.#disarm = null;
    this.#envelope = new Envelope(this.event, null, null);
    this.#envelope.timer = this;
    if (cell.log.detailed) cell.log.timer(cell, this, 'fire');
    cell.deliver(this.#envelope);
  }

  taken(): void {
    this.#envelope = null;
    if (this.periodic) this.#disarm = this.#cell.lane.arm(this);
    else this.#cell.timers!.delete(this);
  }

  stop(): void {
    const cell = this.#cell;
    if (!cell.timers?.delete(this)) return;
    this.#disarm?.();
    if (this.#envelope !== null) cell.inbox.remove(this.#envelope);
    if (cell.log.detailed) cell.log.timer(cell, this, 'stop');
  }
}
