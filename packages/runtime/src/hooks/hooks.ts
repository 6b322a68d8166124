import type { Frame } from '../activity.js';
import { cancel, CANCELLATION } from '../cancellation.js';
import { current } from '../current.js';
import type { Iteration } from '../iteration.js';
import type { AnyFunction } from '../shims/patch.js';
import { type FileTables, type Site, siteOf } from '../site.js';
import { enter, exit, result, resume, suspend } from './frames.js';
import { guardHandler } from './handler.js';
import { iterate } from './iterate.js';
import { mock } from './mocks.js';
import { holdStart, provedLogic } from './stand-in.js';

type MaybeFrame = Frame | undefined;
type ImportHandler = (iteration: Iteration, site: Site, loading: Promise<unknown>) => Promise<unknown>;

let importHandler: ImportHandler = (_iteration, _site, loading) => loading;

/** Lets the io package decide when a dynamic `import()` completes. */
export function handleImports(handler: ImportHandler): void {
  importHandler = handler;
}

/** The object on which a rewritten file calls its hooks. */
export type FileHooks = FileTables & typeof hooks;

function siteIn(file: FileTables, index: number): Site {
  current.iteration!.session.sawHooks = true;
  return siteOf(file, index);
}

/** What rewritten code calls. docs/rewritten-code.md says where; outside an iteration each does the plain thing. */
const hooks = {
  enter(this: FileTables, site: number): MaybeFrame {
    return current.iteration === null ? undefined : enter(siteIn(this, site));
  },

  start(frame: MaybeFrame): boolean {
    if (frame === undefined || !holdStart(frame)) return false;
    frame.waitingAt = frame.site;
    current.activity = frame.outer!;
    return true;
  },

  exit(frame: MaybeFrame): boolean {
    return frame !== undefined && exit(frame);
  },

  mark(frame: MaybeFrame): MaybeFrame {
    if (frame !== undefined) frame.lastChild = null;
    return frame;
  },

  wait<T>(this: FileTables, frame: MaybeFrame, site: number, value: T): T {
    if (frame !== undefined) suspend(frame, siteOf(this, site));
    return value;
  },

  resume<T>(frame: MaybeFrame, value?: T): T | undefined {
    if (frame !== undefined) resume(frame);
    // A function that began before the test, such as a worker loop, has no frame; its loops need a bound all the same.
    else current.iteration?.tick();
    return value;
  },

  result<T>(frame: MaybeFrame, value: T): T {
    if (frame !== undefined) result(frame, value);
    return value;
  },

  guard(frame: MaybeFrame): void {
    if (frame !== undefined) resume(frame);
    else if (current.iteration !== null && current.activity.cancelled) cancel(current.activity);
  },

  iterate(this: FileTables, frame: MaybeFrame, site: number, iterable: unknown): unknown {
    return frame === undefined ? iterable : iterate(frame, siteOf(this, site), iterable);
  },

  standIn(this: FileTables, site: number, body: (frame?: Frame) => Promise<unknown>): Promise<unknown> {
    if (current.iteration === null) return body();
    const frame = enter(siteIn(this, site));
    if (!hooks.start(frame)) return finishStandIn(frame, body);
    return frame.gate!.then(() => {
      try {
        resume(frame);
      } catch {
        exit(frame);
        return frame.gate;
      }
      return finishStandIn(frame, body);
    });
  },

  handler(this: FileTables, site: number, handler: unknown): unknown {
    const { iteration } = current;
    if (iteration === null || typeof handler !== 'function') return handler;
    return guardHandler(iteration, siteIn(this, site), handler as AnyFunction);
  },

  at<T>(this: FileTables, site: number, value: T): T {
    current.site = current.iteration === null ? siteOf(this, site) : siteIn(this, site);
    return value;
  },

  join<T>(_site: number, values: T): T {
    if (current.iteration === null) return values;
    // What is waited for together runs side by side, so none of it carries on the running task.
    const { activity } = current;
    if (activity.lastChild !== null && activity.passesOn) activity.lastChild.joined = false;
    else activity.lastChild = null;
    const { session, recorder } = current.iteration;
    session.sawHooks = session.sawJoin = true;
    recorder?.joined();
    return values;
  },

  imported(this: FileTables, site: number, loading: Promise<unknown>): Promise<unknown> {
    return current.iteration === null ? loading : importHandler(current.iteration, siteIn(this, site), loading);
  },

  mock: mock as AnyFunction,
};

/** Runs the body of a stand-in that is no async function. */
function finishStandIn(frame: Frame, body: (frame?: Frame) => Promise<unknown>): Promise<unknown> {
  let answer: Promise<unknown>;
  try {
    answer = body(frame);
  } catch (error) {
    // A caller can rely on a sync throw, which a delayed start would turn into a rejection.
    if (frame.isStandIn && error !== CANCELLATION) provedLogic(frame);
    exit(frame);
    throw error;
  }
  if (!exit(frame)) return answer;
  answer.catch(() => {});
  return frame.gate!.then(() => answer);
}

export function installHooks(): void {
  const shared = globalThis as Record<symbol, object | undefined>;
  Object.assign((shared[Symbol.for('heddle.hooks.1')] ??= {}), hooks);
}
