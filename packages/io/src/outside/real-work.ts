import { createHook, executionAsyncResource } from 'node:async_hooks';
import {
  type AnyFunction,
  callerPlace,
  current,
  type Extension,
  type Iteration,
  type OutsideWork,
} from '../../../runtime/dist/index.js';
import { assign, type Native } from '../bindings.js';

export interface Work extends OutsideWork {
  api: string;
  /** It goes through something that the iteration did not start, and that others may use after it. */
  borrowed?: boolean;
}

interface Tie {
  owner: RealWork;
  work: Work;
  /** Called when the resource calls back. */
  onArrival?: () => void;
}

/** By the handle or request through which the work calls back, or by its async id. */
const ties = new Map<object | number, Tie>();
/** The hook is enabled only while there are any, since it slows down every promise. */
const owners = new Set<RealWork>();
/** Whether a real callback has made an iteration current. */
let adopted = false;
/** How many callbacks are running, one inside another. */
let depth = 0;

function isNative(resource: object): boolean {
  return 'getAsyncId' in resource && !('runInAsyncScope' in resource);
}

function entering(id: number): void {
  if (depth++ > 0) return;
  const resource = executionAsyncResource();
  const tie = ties.get(resource) ?? ties.get(id);
  if (tie !== undefined) return tie.owner.arrived(tie);
  // Ticks and promises still belong to the last callback. Anything else is the event loop's next.
  if (!isNative(resource) && !('_onTimeout' in resource) && !('_onImmediate' in resource)) return;
  if (adopted) current.iteration = null;
  adopted = false;
  for (const owner of owners) owner.leaveIfDone();
}

const hook = createHook({
  init(_id, _type, _trigger, resource) {
    if (current.iteration !== null && isNative(resource)) for (const owner of owners) owner.created(resource);
  },
  before: entering,
  after: () => (depth = Math.max(0, depth - 1)),
});

/**
 * The real handles and requests that an iteration has set going. When one calls back, the iteration stops as
 * uncontrolled. Under `--no-repro` the callback runs as the iteration's own instead, so that what it starts is
 * controlled. So does a callback that comes after the iteration has failed or stopped, which then can do no harm.
 */
export class RealWork implements Extension {
  private readonly open = new Map<Work, () => void>();
  private readonly handles = new Set<object>();
  private latest: Work | null = null;
  private over = false;

  constructor(private readonly iteration: Iteration) {
    if (owners.size === 0) depth = 0;
    owners.add(this);
    hook.enable();
  }

  /** Work that lasts until the returned function is called. `resources` are those through which it calls back. */
  begin(given: Work, resources: (object | number)[], endsOnArrival = false): () => void {
    // A library may make the call from a callback of its own, with no line of the user's on the stack.
    const place = given.place ?? callerPlace() ?? current.activity.userAwait?.place;
    const work = (this.latest = { ...given, place });
    const finish = this.iteration.outside.begin(work.api, work);
    const end = (): void => {
      if (this.open.delete(work)) finish();
    };
    this.open.set(work, finish);
    for (const resource of resources) this.tie(resource, work, endsOnArrival ? end : undefined);
    return end;
  }

  /** Work that lasts until `handle` is closed. It does nothing for a handle that it has seen. */
  beginWith(handle: Native, work: Work, others: object[] = []): void {
    if (!this.isNew(handle)) return;
    const end = this.begin(work, [handle, ...others]);
    const { close } = Object.getPrototypeOf(handle) as { close: AnyFunction };
    assign(handle, 'close', (callback?: () => void) => {
      if (typeof callback !== 'function') end();
      return close.call(handle, () => {
        end();
        callback?.();
      });
    });
  }

  /** True the first time that it is asked about `handle`. */
  isNew(handle: object): boolean {
    return this.handles.size < this.handles.add(handle).size;
  }

  /** `resource` may call back, whether or not anything waits for it. */
  tie(resource: object | number, work: Work, onArrival?: () => void): void {
    if (owners.has(this)) ties.set(resource, { owner: this, work, onArrival });
    this.latest ??= work;
  }

  /** Requests and parsers that are made on the way belong to the work too. */
  created(resource: object): void {
    if (current.iteration === this.iteration && this.latest !== null) this.tie(resource, this.latest);
  }

  arrived({ work, onArrival }: Tie): void {
    const { iteration } = this;
    const { outside } = iteration;
    if (iteration.outcome === null && iteration.session.waitsForOutside) outside.woke(null);
    else if (iteration.outcome === null && !iteration.settled) outside.stop(work);
    if (iteration.outcome !== null && iteration.outcome !== 'passed' && !work.borrowed) current.iteration = iteration;
    else if (!iteration.session.waitsForOutside || iteration.outcome !== null) current.iteration = null;
    adopted = current.iteration !== null;
    onArrival?.();
  }

  /** A test that spins while it waits for real work is in no livelock. */
  onStepLimit(): void {
    for (const work of this.open.keys()) this.iteration.outside.stop(work);
  }

  dispose(): void {
    const { outcome, session } = this.iteration;
    this.over = true;
    for (const work of this.open.keys()) {
      if (outcome === 'passed' || work.borrowed) this.open.delete(work);
      if (outcome !== 'passed' || session.waitsForOutside) continue;
      const where = work.place === undefined ? 'The test' : `${work.place.file}:${work.place.line}`;
      session.warnings.add(
        `${where} uses ${work.api}, which Heddle does not control. What follows from it was not explored.`,
      );
    }
    this.leaveIfDone();
  }

  leaveIfDone(): void {
    if (!this.over || this.open.size > 0) return;
    for (const [resource, { owner }] of ties) if (owner === this) ties.delete(resource);
    owners.delete(this);
    if (owners.size === 0) hook.disable();
  }
}
