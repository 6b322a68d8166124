import { AsyncResource } from 'node:async_hooks';
import { constants } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { type Action, type Event, type Iteration, mainGlobal, Timing } from '../../../runtime/dist/index.js';
import { assign } from '../bindings.js';
import { postFollowing } from '../completion.js';
import { type Call, CALLS, fs, nativeFs, type Path } from './calls.js';
import { Disk } from './disk.js';

/** As Node's callbacks get it: an error, or null and perhaps a value. */
export type Result = [error: unknown, value?: unknown];

/** What a synchronous call that does not throw says about its failure. */
export interface ErrorContext {
  errno?: number;
  syscall?: string;
}

export function throwIfFailed({ errno, syscall }: ErrorContext): void {
  if (errno === undefined) return;
  const [code, text] = getSystemErrorMap().get(errno) ?? ['UNKNOWN', 'unknown error'];
  throw Object.assign(new mainGlobal.Error(`${code}: ${text}, ${syscall}`), { errno, code, syscall });
}

export function resultOf(work: () => unknown): Result {
  try {
    const value = work();
    return value === undefined ? [null] : [null, value];
  } catch (error) {
    // The thread pool's errors have no frames.
    (error as Error).stack = String(error);
    return [error];
  }
}

/** Makes the synchronous call that does the work of an asynchronous one. `args` lack the request, which was at `at`. */
export function performNow(disk: Disk, key: string, args: unknown[], at: number): unknown {
  const call = CALLS[key];
  const context: ErrorContext = {};
  let rest: unknown[] = [];
  if (call.reportsInContext) rest = [undefined, context];
  else if (call.name === 'stat') rest = [undefined, key !== 'fstat' && args[at] !== false];
  const value = disk.perform(key, [...args.slice(0, at), ...rest]);
  throwIfFailed(context);
  if (!call.returns) return undefined;
  return call.sharesResult ? (value as Float64Array | undefined)?.slice() : value;
}

/** One call in the thread pool, in two steps: it takes effect, and its result arrives. */
export abstract class Operation implements Action {
  protected readonly disk: Disk;
  private readonly context = new AsyncResource('FSREQCALLBACK');
  private result: Result | null = null;
  /** Worked out at the start, since a descriptor's name goes when it is closed. */
  private subject = '';

  constructor(
    protected readonly iteration: Iteration,
    private readonly name: string,
    private readonly deliver: (...result: Result) => void,
  ) {
    this.disk = iteration.extension(Disk);
  }

  /** What it is done to, as in `a.txt to b.txt`. */
  protected abstract subjectText(): string;
  protected abstract work(): unknown;

  start(): void {
    if (this.iteration.recorder !== null) this.subject = this.subjectText();
    postFollowing(this.iteration, Timing.Effect, this);
  }

  fire(event: Event): void {
    if (this.result === null) this.takeEffect(event);
    else this.context.runInAsyncScope(this.deliver, undefined, ...this.result);
  }

  describe(): string {
    if (this.result === null) return `${this.name} ${this.subject} takes effect${this.effectText()}`;
    const error = this.result[0] as NodeJS.ErrnoException | null;
    return `${this.name} ${this.subject} ${error === null ? 'returns' : `fails with ${error.code}`}`;
  }

  label({ timing }: Event): string {
    return `fs.${this.name}${timing === Timing.Effect ? '' : ' returns'}`;
  }

  protected effectText(): string {
    return '';
  }

  protected takeEffect(_event: Event): void {
    this.finish(resultOf(() => this.work()));
  }

  protected finish(result: Result): void {
    this.result = result;
    postFollowing(this.iteration, Timing.Callback, this);
  }
}

/** A call of one of the binding's functions. */
export class FileOperation extends Operation {
  private readonly call: Call;

  constructor(
    iteration: Iteration,
    private readonly key: string,
    /** Without the request, which was at index `at`. */
    private readonly args: unknown[],
    private readonly at: number,
    deliver: (...result: Result) => void,
  ) {
    super(iteration, CALLS[key].name, deliver);
    this.call = CALLS[key];
  }

  protected subjectText(): string {
    const names = this.args.slice(0, (this.call.target ?? 0) + 1).map((file) => this.disk.nameOf(file as Path));
    return names.join(' to ');
  }

  protected override effectText(): string {
    return this.key === 'open' && ((this.args[1] as number) & constants.O_TRUNC) !== 0 ? ' and empties it' : '';
  }

  protected work(): unknown {
    return performNow(this.disk, this.key, this.args, this.at);
  }

  protected override takeEffect(event: Event): void {
    if (!this.disk.mayBlock(this.call, this.args[0] as Path)) return super.takeEffect(event);
    const { outside } = this.iteration;
    const work = { api: `fs.${this.call.name} on a pipe or a terminal`, place: event.place ?? event.userAwait?.place };
    // It may never return, and would then keep the process from ending.
    if (!this.iteration.session.waitsForOutside) return outside.stop(work);
    const end = outside.begin(work.api, work);
    const request = new fs.FSReqCallback();
    assign(request, 'oncomplete', (...result: Result) => {
      const [error, fd] = result;
      if (this.key === 'open' && error === null) {
        this.disk.hold(fd as number, this.args[0] as Path, () => nativeFs.close(fd)).blocks = true;
      }
      this.finish(result);
      end();
    });
    nativeFs[this.key](...this.args, request);
  }
}

/** Any other work on an open file or directory. */
export class HandleOperation extends Operation {
  constructor(
    iteration: Iteration,
    name: string,
    private readonly file: number | object,
    protected readonly work: () => unknown,
    deliver: (...result: Result) => void,
  ) {
    super(iteration, name, deliver);
  }

  protected subjectText(): string {
    return this.disk.nameOf(this.file);
  }
}

/** The promise for an operation that `start` begins. */
export function promiseOf(start: (deliver: (...result: Result) => void) => Operation): Promise<unknown> {
  return new mainGlobal.Promise((resolve, reject) => {
    start((error, value) => (error === null ? resolve(value) : reject(error))).start();
  });
}
