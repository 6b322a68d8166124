import type { AnyEvent } from '../../runtime/dist/index.js';
import type { Cell } from './cell.js';
import type { Group } from './event-group.js';
import type { ActorTimer } from './timer.js';

/** What a spare envelope holds, so that it keeps no payload alive. */
const NO_EVENT: AnyEvent = { type: '' };

/** An event on its way. */
export class Envelope {
  /** Its number in the order of arrival at its inbox, from 1. */
  serial = 0;
  mustHandle = false;
  timer: ActorTimer | null = null;
  /** Under test: the virtual time at which it was sent, and the `rounds` of the step that sent it. */
  sentAt = 0;
  rounds = 0;
  /** Set while it is in an inbox. */
  line: Line | null = null;
  previous: Envelope | null = null;
  next: Envelope | null = null;

  constructor(
    public event: AnyEvent,
    public sender: Cell | null,
    public group: Group | null,
  ) {}
}

/** A doubly linked list, in order of arrival. */
class Line {
  first: Envelope | null = null;
  private last: Envelope | null = null;

  get newest(): number {
    return this.last?.serial ?? 0;
  }

  /** The first one that came after the given serial number. Those are few, unless they are all. */
  after(serial: number): Envelope | null {
    if (this.first === null || this.first.serial > serial) return this.first;
    let known = this.last!;
    while (known.serial > serial) known = known.previous!;
    return known.next;
  }

  append(envelope: Envelope): void {
    envelope.line = this;
    envelope.previous = this.last;
    if (this.last === null) this.first = envelope;
    else this.last.next = envelope;
    this.last = envelope;
  }

  remove(envelope: Envelope): void {
    const { previous, next } = envelope;
    if (previous === null) this.first = next;
    else previous.next = next;
    if (next === null) this.last = previous;
    else next.previous = previous;
    envelope.line = envelope.previous = envelope.next = null;
  }
}

export interface Deferrer {
  defers(type: string): boolean;
  /** Told of each event when it is first passed over. */
  deferred(envelope: Envelope): void;
}

export interface Selector {
  readonly types: readonly string[];
  accepts(event: AnyEvent): boolean;
  /** It has refused every event of its types up to this serial number. */
  refusedUpTo: number;
}

/**
 * An event that is passed over moves, once, to a line for its type. Whether an event is deferred depends on its type
 * alone, so the next one is always the first of some line, and a take costs the same however many events are deferred.
 * Everything that has been set aside is older than everything that has not.
 */
export class Inbox {
  /** An event that came to an empty inbox stays here, in no line, for as long as it is alone. */
  only: Envelope | null = null;
  private readonly arrivals = new Line();
  private added = 0;
  private spare: Envelope | null = null;
  private setAside: Map<string, Line> | null = null;

  /** An envelope for an event that is bound for this inbox. */
  wrap(event: AnyEvent, sender: Cell | null, group: Group | null): Envelope {
    const envelope = this.spare;
    if (envelope === null) return new Envelope(event, sender, group);
    this.spare = null;
    envelope.event = event;
    envelope.sender = sender;
    envelope.group = group;
    return envelope;
  }

  /** Removes `only`, and keeps its envelope for the next event. So nothing else may hold that envelope. */
  takeOnly(): void {
    const envelope = (this.spare = this.only!);
    envelope.event = NO_EVENT;
    envelope.sender = envelope.group = envelope.timer = this.only = null;
    envelope.mustHandle = false;
  }

  add(envelope: Envelope): void {
    envelope.serial = ++this.added;
    if (this.isEmpty) this.only = envelope;
    else this.lineUp().append(envelope);
  }

  get isEmpty(): boolean {
    return this.only === null && this.arrivals.first === null && this.setAside === null;
  }

  remove(envelope: Envelope): void {
    if (envelope === this.only) this.only = null;
    else envelope.line?.remove(envelope);
  }

  private lineUp(): Line {
    if (this.only !== null) this.arrivals.append(this.only);
    this.only = null;
    return this.arrivals;
  }

  /** The oldest event that is not deferred. */
  first(deferrer: Deferrer): Envelope | null {
    if (this.only !== null && !deferrer.defers(this.only.event.type)) return this.only;
    if (this.setAside !== null) {
      let oldest: Envelope | null = null;
      for (const [type, { first }] of this.setAside) {
        if (first === null) this.setAside.delete(type);
        else if ((oldest === null || first.serial < oldest.serial) && !deferrer.defers(type)) oldest = first;
      }
      if (oldest !== null) return oldest;
      if (this.setAside.size === 0) this.setAside = null;
    }
    const arrivals = this.lineUp();
    for (let next = arrivals.first; next !== null && deferrer.defers(next.event.type); next = arrivals.first) {
      this.putAside(next);
      deferrer.deferred(next);
    }
    return arrivals.first;
  }

  /** Whether there is an event of the selector's types that it has not been shown. It runs none of the user's code. */
  hasNews(selector: Selector): boolean {
    const arrivals = this.lineUp();
    while (arrivals.first !== null) this.putAside(arrivals.first);
    return selector.types.some((type) => (this.setAside?.get(type)?.newest ?? 0) > selector.refusedUpTo);
  }

  /** The oldest event that the selector accepts. Call `hasNews` first. */
  select(selector: Selector): Envelope | null {
    const cursors = selector.types.map((type) => this.setAside?.get(type)?.after(selector.refusedUpTo) ?? null);
    for (;;) {
      let index = -1;
      cursors.forEach((cursor, at) => {
        if (cursor !== null && (index < 0 || cursor.serial < cursors[index]!.serial)) index = at;
      });
      if (index < 0) return null;
      const envelope = cursors[index]!;
      cursors[index] = envelope.next;
      if (selector.accepts(envelope.event)) return envelope;
      selector.refusedUpTo = envelope.serial;
    }
  }

  /** Oldest first. */
  all(): Envelope[] {
    const all: Envelope[] = [];
    if (this.isEmpty) return all;
    for (const line of [...(this.setAside?.values() ?? []), this.lineUp()]) {
      for (let envelope = line.first; envelope !== null; envelope = envelope.next) all.push(envelope);
    }
    return all.sort((a, b) => a.serial - b.serial);
  }

  private putAside(envelope: Envelope): void {
    const lines = (this.setAside ??= new Map());
    let line = lines.get(envelope.event.type);
    if (line === undefined) lines.set(envelope.event.type, (line = new Line()));
    this.arrivals.remove(envelope);
    line.append(envelope);
  }
}
