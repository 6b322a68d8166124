import { type Action, type Event, Timing } from '../../../runtime/dist/index.js';
import { binding } from '../bindings.js';
import type { Address } from './addresses.js';
import { Inbox } from './inbox.js';
import { type Lane, step } from './lane.js';

const { UV_EOF, UV_EPIPE, UV_ECONNRESET, UV_ECANCELED, UV_ENOTCONN } = binding('uv');

/** About what Linux holds between the two ends of a loopback connection before a writer has to wait. */
const CAPACITY = 2.5 * 2 ** 20;
const REQUEST_LINE = /^([A-Z]{3,10} \S{1,60})\S* HTTP\/1\.[01]\r/;
const STATUS_LINE = /^HTTP\/1\.[01] (\d{3}[ -~]{0,40})/;

/** Who gets what an endpoint reads. */
export interface Reader {
  data(bytes: Buffer): void;
  /** `code` is that of the end of the stream, or of an error. */
  end(code: number): void;
}

interface Write {
  rest: Buffer;
  done: (status: number) => void;
}

/**
 * One end of a connection in memory: what the kernel and libuv do for a socket, by Linux's rules. It has at most one
 * event pending for reading and writing, which is why the order on a connection is kept.
 */
export class Endpoint implements Action {
  peer: Endpoint | null = null;
  local: Address | undefined;
  remote: Address | undefined;
  reader!: Reader;
  /** Called before each read, for a server that times its requests. */
  onRead: (() => void) | undefined;
  closed = false;

  private readonly inbox = new Inbox();
  private reading = false;
  /** What a read gives once the inbox is empty: nothing yet, the end of the stream, or an error. */
  private ending = 0;
  /** What a write gives, if it fails. */
  private writeError = 0;
  /** The writes that wait for room, and those whose callback has not run. */
  private readonly waiting: Write[] = [];
  private readonly written: (() => void)[] = [];
  private afterShutdown: ((status: number) => void) | null = null;
  private event: Event | null = null;

  constructor(
    readonly lane: Lane,
    private readonly role: 'client' | 'server',
    private readonly isPipe: boolean,
  ) {}

  get queuedBytes(): number {
    return this.waiting.reduce((sum, { rest }) => sum + rest.length, 0);
  }

  setReading(reading: boolean): void {
    this.reading = reading;
    this.update();
  }

  /** Returns 0 if the bytes are written, an error number, or 1 if `done` will be called. It keeps `bytes`. */
  write(bytes: Buffer, done: Write['done'], neverAtOnce = false): number {
    const { peer, writeError } = this;
    if (peer === null) return UV_ENOTCONN;
    if (writeError !== 0) {
      // A reset is reported once, to whichever of reading and writing comes first.
      if (this.ending === writeError) this.ending = UV_EOF;
      this.writeError = UV_EPIPE;
      return writeError;
    }
    if (!neverAtOnce && this.waiting.length === 0 && (peer.closed || peer.inbox.size + bytes.length <= CAPACITY)) {
      this.send(bytes);
      return 0;
    }
    this.waiting.push({ rest: bytes, done });
    this.flush();
    return 1;
  }

  /** Ends this direction, after the writes that wait. */
  shutdown(done: (status: number) => void): number {
    if (this.peer === null || this.closed) return UV_ENOTCONN;
    this.afterShutdown = done;
    this.shutDownIfDrained();
    return 0;
  }

  /** Returns the callbacks of unfinished requests, which libuv calls just before that of the close. */
  close(reset: boolean): (() => void)[] {
    const { peer, afterShutdown } = this;
    this.closed = true;
    this.afterShutdown = null;
    // Unread bytes reset the connection too, but those that are still on their way do so only after the end is sent.
    const { size, heldBack } = this.inbox;
    if (!reset && (size === 0 || heldBack)) peer?.wasEnded();
    if (reset || size > 0) peer?.wasReset();
    if (peer !== null && this.isPipe) peer.writeError ||= UV_EPIPE;
    this.inbox.clear();
    this.failWaiting(UV_ECANCELED);
    this.update();
    peer?.flush();
    return [...this.written.splice(0), ...(afterShutdown ? [() => afterShutdown(UV_ECANCELED)] : [])];
  }

  fire(): void {
    this.event = null;
    try {
      if (this.written.length > 0) this.written.shift()!();
      else this.read();
    } finally {
      this.shutDownIfDrained();
      this.update();
    }
  }

  describe(): string {
    const { inbox, role } = this;
    if (this.written.length > 0) return `${role}'s write completes`;
    if (inbox.size === 0) return `${role} ${this.ending === UV_EOF ? 'sees the other side end' : 'sees a reset'}`;
    if (inbox.midWrite) return `${role} receives the rest`;
    const text = inbox.first.toString('latin1', 0, 2000);
    const message = (REQUEST_LINE.exec(text) ?? STATUS_LINE.exec(text))?.[1];
    const isShortText = inbox.size === text.length && /^[ -~\r\n]{1,40}$/.test(text);
    return `${role} receives ${message ?? (isShortText ? JSON.stringify(text) : `${inbox.size} bytes`)}`;
  }

  label(): string {
    return `${this.role} ${this.written.length > 0 ? 'write' : 'read'}`;
  }

  private read(): void {
    if (this.inbox.size === 0) {
      const code = this.ending;
      this.reading = false;
      this.ending = UV_EOF;
      if (code !== UV_EOF) this.writeError = UV_EPIPE;
      return this.reader.end(code);
    }
    const bytes = this.inbox.read(this.lane.iteration);
    this.peer!.flush();
    this.onRead?.();
    this.reader.data(bytes);
  }

  private send(bytes: Buffer): void {
    const peer = this.peer!;
    // The first write to a closed socket succeeds, and the reset that it provokes fails the next.
    if (peer.closed) this.writeError ||= bytes.length > 0 ? UV_EPIPE : 0;
    else peer.inbox.add(bytes);
    peer.update();
  }

  /** Sends as much of the waiting writes as there is room for. */
  private flush(): void {
    while (this.waiting.length > 0) {
      if (this.writeError !== 0) {
        this.failWaiting(this.writeError);
        break;
      }
      const [write] = this.waiting;
      const room = CAPACITY - this.peer!.inbox.size;
      // As in the kernel, a writer is woken when a third of the buffer is free, not for each read.
      if (room < Math.min(write.rest.length, CAPACITY / 3)) break;
      this.send(write.rest.subarray(0, room));
      write.rest = write.rest.subarray(room);
      if (write.rest.length > 0) continue;
      this.waiting.shift();
      this.written.push(() => write.done(0));
    }
    this.update();
  }

  private failWaiting(code: number): void {
    for (const { done } of this.waiting.splice(0)) this.written.push(() => done(code));
  }

  /** libuv does this before its next poll, so it is as prompt as an immediate. */
  private shutDownIfDrained(): void {
    const done = this.afterShutdown;
    if (done === null || this.waiting.length + this.written.length > 0) return;
    this.afterShutdown = null;
    const finish = (): void => {
      this.writeError ||= UV_EPIPE;
      this.peer!.wasEnded();
      done(this.closed ? UV_ECANCELED : 0);
    };
    this.lane.post(Timing.Immediate, step(`${this.role} end`, `${this.role} ends its side`, finish));
  }

  private wasEnded(): void {
    this.ending ||= UV_EOF;
    this.update();
  }

  private wasReset(): void {
    // After the end of the stream, a reset shows only in writing.
    this.writeError ||= this.ending === 0 ? UV_ECONNRESET : UV_EPIPE;
    this.ending ||= UV_ECONNRESET;
    this.update();
  }

  /** Keeps an event pending exactly while there is something to hand over. */
  private update(): void {
    const readable = this.reading && (this.inbox.size > 0 || this.ending !== 0);
    const wanted = !this.closed && (readable || this.written.length > 0);
    if (wanted) this.event ??= this.lane.post(Timing.Callback, this);
    else if (this.event !== null) {
      this.lane.iteration.queue.remove(this.event);
      this.event = null;
    }
  }
}
