import { current } from '../current.js';
import { type Action, type Event, Timing } from '../event.js';
import type { Iteration } from '../iteration.js';
import { callSite, misuse } from './call-site.js';
import { show, showCall } from './show.js';
import { callActivity, promised, Turn, within } from './turn.js';

/** A call that is made to fail. */
export interface Fault {
  method: string;
  args: unknown[];
  /** True if the call takes effect, and only its reply is lost. */
  tookEffect: boolean;
}

export interface FaultOptions {
  /** How many calls may fail in one iteration, before they take effect or after. By default none. */
  faults?: number;
  /** What a failed call rejects with, or a function that makes it. By default an `Error` with the code `ECONNRESET`. */
  error?: Error | ((fault: Fault) => unknown) | (new (message: string) => Error);
}

export interface Request {
  /** The object's name, or nothing. */
  owner: string;
  method: string;
  args: unknown[];
  /** Calls the fake. */
  work: () => unknown;
  /** The function that the user has called. */
  api: object;
}

const LONGEST_REPEATED = 36;

/** The values of a call's `fault` choice. */
enum Loss {
  None,
  Request,
  Reply,
}

/** What `slow` has wrapped. It may outlive an iteration, and its budget of faults is new in each. */
export class RemoteService {
  private serial = 0;
  private faults = 0;

  constructor(private readonly options: FaultOptions) {}

  call(iteration: Iteration, request: Request): Promise<unknown> {
    if (this.serial !== iteration.serial) [this.serial, this.faults] = [iteration.serial, 0];
    const loss: Loss = this.faults < (this.options.faults ?? 0) ? iteration.choose('fault', 3) : Loss.None;
    if (loss !== Loss.None) this.faults++;
    const error = loss === Loss.None ? undefined : this.errorFor(request, loss);
    return new RemoteCall(iteration, request, loss, error).result;
  }

  private errorFor({ method, args, api }: Request, loss: Loss): unknown {
    const { error } = this.options;
    const message = `${method}() failed (a fault injected by Heddle)`;
    if (error === undefined) return misuse(api, Object.assign(new Error(message), { code: 'ECONNRESET' }));
    if (typeof error !== 'function') return error;
    const isClass = typeof error.prototype?.message === 'string';
    if (isClass) return misuse(api, new (error as ErrorConstructor)(message));
    return (error as (fault: Fault) => unknown)({ method, args, tookEffect: loss === Loss.Reply });
  }
}

/** One call: an event in which it takes effect, unless the request is lost, and one in which the caller hears of it. */
class RemoteCall implements Action {
  readonly isRemote = true;
  readonly result: Promise<unknown>;
  private resolve!: (value: unknown) => void;
  private reject!: (reason: unknown) => void;
  private readonly callerScope = current.activity.scope;
  /** The call as the story shows it, before anything can change its arguments. */
  private readonly text: string = '';
  private answer: { rejects: boolean; value: unknown } | undefined;

  constructor(
    private readonly iteration: Iteration,
    private readonly request: Request,
    private readonly loss: Loss,
    private readonly error: unknown,
  ) {
    const { owner, method, args, api } = request;
    const { recorder } = iteration;
    this.result = new Promise((resolve, reject) => ([this.resolve, this.reject] = [resolve, reject]));
    if (recorder !== null) this.text = showCall(owner === '' ? method : `${owner}.${method}`, args);
    const turn = loss === Loss.Request ? null : new Turn(`${method} takes effect`, () => this.effectText(), true);
    const event = iteration.post(Timing.Ready, turn ?? this);
    event.place = recorder?.placeOf(callSite(api));
    if (turn === null) return;
    // The service is another process: a request that is under way outlives its sender's crash.
    event.scope = null;
    void turn.comes.then(() => this.takeEffect(event));
  }

  fire(event: Event): void {
    if (this.loss !== Loss.None) {
      const departure = this.loss === Loss.Request ? 'injected fault: request lost' : 'injected fault: reply lost';
      const when = this.loss === Loss.Request ? 'before it takes effect' : 'after it took effect';
      const place = event.userAwait?.place ?? event.place;
      this.iteration.recorder?.note({ kind: 'fault', text: `${this.text} fails ${when}`, place, departure });
      this.reject(this.error);
    } else if (this.answer!.rejects) this.reject(this.answer!.value);
    else this.resolve(this.answer!.value);
  }

  describe(): string {
    const { answer } = this;
    // The row in which it took effect has shown the arguments.
    const text = this.text.length > LONGEST_REPEATED ? `${this.text.split('(')[0]}(…)` : this.text;
    if (this.loss !== Loss.None) return `${text} rejects`;
    if (answer!.rejects) return `${text} rejects with ${show(answer!.value)}`;
    return answer!.value === undefined ? `${text} answers` : `${text} answers ${show(answer!.value)}`;
  }

  label(): string {
    return `${this.request.method} ${this.loss === Loss.None ? 'answers' : 'fails'}`;
  }

  private effectText(): string {
    return `${this.text} ${this.callerScope?.crashed ? 'is still under way' : 'takes effect'}`;
  }

  private takeEffect(effect: Event): void {
    const { iteration } = this;
    if (this.callerScope?.crashed && !this.survivesCrash(effect)) return;
    const { step } = iteration;
    const reply = (rejects: boolean, value: unknown): void => {
      if (!iteration.owns(null)) return;
      this.answer = { rejects, value };
      // Both halves share one latency, unless the fake has taken time of its own.
      const since = iteration.step === step ? effect.due : undefined;
      const event = within(effect, () => iteration.post(Timing.Ready, this, 0, null, since));
      event.joined = true;
      event.scope = this.callerScope;
      event.place = effect.place;
    };
    within(callActivity(true), () => promised(this.request.work)).then(
      (value) => reply(false, value),
      (reason) => reply(true, reason),
    );
  }

  /** The request may have left the crashed process, or not. */
  private survivesCrash(effect: Event): boolean {
    const lost = this.iteration.choose('value', 2) === 1;
    this.iteration.recorder?.note({
      kind: lost ? 'fault' : 'call',
      text: `${this.text} ${lost ? 'is lost in the crash' : 'takes effect despite the crash'}`,
      place: effect.place,
      departure: lost ? 'injected fault: request lost' : undefined,
    });
    return !lost;
  }
}
