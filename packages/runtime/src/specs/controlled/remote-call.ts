import { current } from '../../current.js';
import { type Action, type Event, Timing } from '../../event.js';
import type { Iteration } from '../../iteration.js';
import { misuse } from '../misuse.js';
import { promised } from '../promised.js';
import type { Fault, SlowOptions } from '../slow.js';
import { callPlace } from './call-site.js';
import { show, showCall } from './show.js';
import { callActivity, Turn, within } from './turn.js';

export interface Request {
  /** One object for each call of `slow`. */
  options: SlowOptions;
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

/** How many calls of each service have been made to fail in one iteration. */
class SpentFaults {
  readonly counts = new Map<SlowOptions, number>();
}

export function callRemotely(iteration: Iteration, request: Request): Promise<unknown> {
  const loss = chooseLoss(iteration, request.options);
  return new RemoteCall(iteration, request, loss, loss === Loss.None ? undefined : errorFor(request, loss)).result;
}

function chooseLoss(iteration: Iteration, options: SlowOptions): Loss {
  if (!options.faults) return Loss.None;
  const spent = iteration.extension<SpentFaults & object>(SpentFaults).counts;
  const before = spent.get(options) ?? 0;
  const loss: Loss = before < options.faults ? iteration.choose('fault', 3) : Loss.None;
  if (loss !== Loss.None) spent.set(options, before + 1);
  return loss;
}

function errorFor({ options: { error }, method, args, api }: Request, loss: Loss): unknown {
  const message = `${method}() failed (a fault injected by Heddle)`;
  if (error === undefined) return misuse(api, Object.assign(new Error(message), { code: 'ECONNRESET' }));
  if (typeof error !== 'function') return error;
  const isClass = typeof error.prototype?.message === 'string';
  if (isClass) return misuse(api, new (error as ErrorConstructor)(message));
  return (error as (fault: Fault) => unknown)({ method, args, tookEffect: loss === Loss.Reply });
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
    event.place = recorder === null ? undefined : callPlace(api);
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
