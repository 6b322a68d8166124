import { type AnyEvent, messageOf, show } from '../../runtime/dist/index.js';
import type { ActorRef } from './actor-ref.js';
import type { Cell } from './cell.js';
import type { EventGroup } from './event-group.js';
import type { Host } from './hosts/host.js';
import type { Envelope } from './inbox.js';
import type { ActorTimer } from './timer.js';

type Ref = ActorRef<never>;

type Details =
  | { kind: 'create'; from?: Ref }
  | { kind: 'send'; to: Ref; event: AnyEvent; group?: EventGroup }
  | { kind: 'dequeue'; from?: Ref; event: AnyEvent; group?: EventGroup }
  | { kind: 'raise'; event: AnyEvent }
  | { kind: 'transition'; how: 'start' | 'goto' | 'push' | 'pop'; from?: string; to: string; event?: AnyEvent }
  | { kind: 'timer'; how: 'start' | 'fire' | 'stop'; ms: number; event: AnyEvent }
  | { kind: 'defer' | 'drop'; from?: Ref; event: AnyEvent }
  | { kind: 'error' | 'failure'; error: unknown; event?: AnyEvent }
  | { kind: 'halt' };

/** One thing that happened. `actor` is missing only where code outside any actor sends. `text` is a whole sentence. */
export type LogEntry = Details & { actor?: Ref; text: string };

/** What can be listened for: every entry, or one of three kinds. */
export interface Topics {
  log: LogEntry;
  failure: LogEntry & { kind: 'failure'; actor: Ref };
  halt: LogEntry & { kind: 'halt'; actor: Ref };
  drop: LogEntry & { kind: 'drop'; actor: Ref };
}

/** An entry, with what the story of a bug needs besides. `phrase` reads after the actor's name. */
export interface Happening {
  entry: LogEntry;
  phrase: string;
  cell: Cell | null;
  envelope?: Envelope;
  target?: Cell;
}

type Listener = (entry: LogEntry) => unknown;

const TOPICS: (keyof Topics)[] = ['log', 'failure', 'halt', 'drop'];
const MOVES = { start: 'starts in', goto: 'goes to', push: 'pushes', pop: 'pops back to' };

/** Puts what happens into words, for the user's listeners and for the story of a bug. */
export class Log {
  /** Whether anything wants every entry. Callers check it first, so that the wording costs nothing otherwise. */
  detailed: boolean;
  private readonly listeners: { [T in keyof Topics]?: Listener[] } = {};

  constructor(private readonly host: Host) {
    this.detailed = host.tell !== undefined;
  }

  listen(topic: keyof Topics, listener: Listener): () => void {
    if (!TOPICS.includes(topic) || typeof listener !== 'function') {
      throw new TypeError(`runtime.on() takes one of ${TOPICS.map((name) => show(name)).join(', ')}, and a function.`);
    }
    // A wrapper, so that a function that listens twice can leave once.
    const own: Listener = (entry) => listener(entry);
    const update = (listeners: Listener[]): void => {
      this.listeners[topic] = listeners;
      this.detailed = this.host.tell !== undefined || this.hears('log');
    };
    update([...(this.listeners[topic] ?? []), own]);
    return () => update(this.listeners[topic]!.filter((other) => other !== own));
  }

  hears(topic: keyof Topics): boolean {
    return Boolean(this.listeners[topic]?.length);
  }

  create(cell: Cell, creator: Cell | null): void {
    this.write(cell, `is created${creator ? ` by ${creator.ref}` : ''}`, { kind: 'create', from: creator?.ref });
  }

  send(envelope: Envelope, target: Cell): void {
    const { event, sender, group } = envelope;
    const details = { kind: 'send', to: target.ref, event, group: group ?? undefined } as const;
    this.write(sender, `sends ${eventText(event)} to ${target.ref}`, details, envelope, target);
  }

  dequeue(cell: Cell, envelope: Envelope, verb: string): void {
    const { event, sender, group } = envelope;
    const details = { kind: 'dequeue', from: sender?.ref, event, group: group ?? undefined } as const;
    this.write(cell, `${verb} ${envelopeText(envelope)}`, details, envelope);
  }

  defer(cell: Cell, envelope: Envelope): void {
    const details = { kind: 'defer', from: envelope.sender?.ref, event: envelope.event } as const;
    this.write(cell, `defers ${envelopeText(envelope)}`, details, envelope);
  }

  raise(cell: Cell, event: AnyEvent): void {
    this.write(cell, `raises ${eventText(event)}`, { kind: 'raise', event });
  }

  transition(cell: Cell, how: keyof typeof MOVES, from: string | undefined, to: string): void {
    this.write(cell, `${MOVES[how]} '${to}'`, { kind: 'transition', how, from, to, event: cell.job.event });
  }

  timer(cell: Cell, { ms, event, periodic }: ActorTimer, how: 'start' | 'fire' | 'stop'): void {
    const timer = `${periodic ? 'periodic ' : ''}${ms} ms timer`;
    const phrase = how === 'fire' ? `is sent ${event.type} by its ${timer}` : `${how}s a ${timer} for ${event.type}`;
    this.write(cell, phrase, { kind: 'timer', how, ms, event });
  }

  drop(cell: Cell, envelope: Envelope): void {
    if (!this.detailed && !this.hears('drop')) return;
    const details = { kind: 'drop', from: envelope.sender?.ref, event: envelope.event } as const;
    this.write(cell, `drops ${envelopeText(envelope)} (${cell.isGone ? 'halted' : 'halting'})`, details, envelope);
  }

  /** An exception that `onError` has dealt with. */
  error(cell: Cell, error: unknown): void {
    this.write(cell, `catches ${messageOf(error)}`, { kind: 'error', error, event: cell.job.event });
  }

  failure(cell: Cell, error: unknown): void {
    this.write(cell, `fails: ${messageOf(error)}`, { kind: 'failure', error, event: cell.job.event });
  }

  halt(cell: Cell): void {
    if (this.detailed || this.hears('halt')) this.write(cell, 'halts', { kind: 'halt' });
  }

  private write(cell: Cell | null, phrase: string, details: Details, envelope?: Envelope, target?: Cell): void {
    const entry: LogEntry = { ...details, actor: cell?.ref, text: `${cell?.ref ?? 'The program'} ${phrase}` };
    this.host.tell?.({ entry, phrase, cell, envelope, target });
    for (const listener of [...(this.listeners.log ?? []), ...(this.listeners[entry.kind as keyof Topics] ?? [])]) {
      try {
        listener(entry);
      } catch (error) {
        this.host.uncaught(error);
      }
    }
  }
}

/** `vote { term: 2 }`. */
function eventText({ type, ...payload }: AnyEvent): string {
  return Object.keys(payload).length === 0 ? type : `${type} ${show(payload)}`;
}

function envelopeText({ event, sender }: Envelope): string {
  return sender === null ? eventText(event) : `${eventText(event)} from ${sender.ref}`;
}
