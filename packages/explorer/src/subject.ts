import { finishIo, prepareIo } from '../../io/dist/index.js';
import type { Progress, TestReport } from '../../report/dist/index.js';
import {
  atOrigin,
  errorListeners,
  Iteration,
  type Recorder,
  type Run,
  type Scheduler,
  Session,
  type Settings,
} from '../../runtime/dist/index.js';

/** What a test is called with. */
export interface TestContext {
  /** The values of `--arg key=value`. */
  readonly args: Readonly<Record<string, string>>;
}

/** A test, and all that surrounds a search or a replay of it but is no option. */
export interface Subject {
  test: (context: TestContext) => unknown;
  name: string;
  /** Relative to the working directory, with forward slashes. */
  file: string;
  args?: Record<string, string>;
  /** These run on the real event loop, around every iteration: those of shrinking and replay too. */
  beforeIteration?: () => unknown;
  afterIteration?: () => unknown;
  /** Stops the search after the running iteration. */
  signal?: AbortSignal;
  /** Called about ten times a second. */
  onProgress?: (progress: Progress) => void;
  /** Called when a bug shows, before it is shrunk. */
  onBugSeen?: () => void;
  output?: Session['output'];
  /** Listeners for uncaught errors that are not the user's. By default, all that are there when the search begins. */
  hostListeners?: ReadonlySet<unknown>;
  /** Which of several workers or shards this is, from 0. It varies the portfolio and divides `dfs`; seeds are the caller's. */
  part?: { index: number; count: number };
  /** Replays a trace in a process of its own, where no iteration has left state behind. */
  replayAfresh?: (traceText: string) => Promise<TestReport | undefined>;
  /** The command line of the test framework that runs this test, if one does. */
  command?: string;
  /** Stop early if the test has one schedule, whatever `iterations` and `timeout` say. */
  onceIfOneSchedule?: boolean;
  /** The warning for a test in which no rewritten code ran. */
  notRewrittenWarning?: string;
}

export function sessionFor(subject: Subject): Session {
  const session = new Session();
  session.context = Object.freeze({ args: Object.freeze({ ...subject.args }) } satisfies TestContext);
  session.output = subject.output ?? 'capture';
  session.hostListeners = subject.hostListeners ?? errorListeners();
  return session;
}

/** Runs one iteration, with the subject's hooks around it. */
export function* runIteration(
  subject: Subject,
  session: Session,
  settings: Settings,
  scheduler: Scheduler,
  recorder: Recorder | null = null,
): Run<Iteration> {
  if (subject.beforeIteration !== undefined) yield* waitFor(atOrigin(settings.origin, subject.beforeIteration));
  const tidying = prepareIo(settings);
  if (tidying !== undefined) yield tidying;
  const iteration = new Iteration(subject.test as Iteration['test'], settings, scheduler, session, recorder);
  yield iteration;
  if (subject.afterIteration !== undefined) yield* waitFor(subject.afterIteration());
  finishIo(iteration);
  return iteration;
}

/** `await` for a run. It takes no turn of the event loop unless it is given a promise. */
export function* waitFor<T>(value: T | PromiseLike<T>): Run<T> {
  if (typeof (value as PromiseLike<T> | undefined)?.then !== 'function') return value as T;
  let result!: T;
  yield Promise.resolve(value).then((fulfilled) => (result = fulfilled));
  return result;
}
