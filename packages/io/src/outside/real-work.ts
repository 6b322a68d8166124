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

export type Work = OutsideWork & { api: string };

interface Tie {
  work: Work;
  /** Called when the resource calls back. */
  onArrival?: () => void;
}

/** Only an iteration that has real work pays for this, since async hooks slow down every promise. */
let watching: RealWork | null = null;
const hook = createHook({
  init: (_id, _type, _trigger, resource) => watching?.created(resource),
  before: (id) => watching?.entering(id),
  after: () => watching?.leaving(),
});

function isNative(resource: object): boolean {
  return 'getAsyncId' in resource && !('runInAsyncScope' in resource);
}

/** What a call has added to the stack tells the user's line, unless it came from a library's own callback. */
function placeOfCall(): OutsideWork['place'] {
  return callerPlace() ?? current.activity.userAwait?.place;
}

/**
 * The real handles and requests that an iteration has set going. When one calls back, the iteration stops as
 * uncontrolled. Under `--no-repro` the callback runs as the iteration's own instead, so that what it starts is controlled.
 */
export class RealWork implements Extension {
  /** By resource, or by async id. */
  private readonly ties = new Map<object | number, Tie>();
  private readonly open = new Map<Work, () => void>();
  private latest: Work | null = null;
  /** Whether a real callback has made the iteration current. */
  private adopted = false;
  private depth = 0;

  constructor(private readonly iteration: Iteration) {
    if (iteration.outcome !== null) return;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    watching = this;
    hook.enable();
  }

  /** Work that lasts until the returned function is called. `resources` are those through which it calls back. */
  begin(given: Work, resources: (object | number)[], endsOnArrival = false): () => void {
    const work = (this.latest = { ...given, place: given.place ?? placeOfCall() });
    const finish = this.iteration.outside.begin(work.api, work);
    const end = (): void => {
      if (this.open.delete(work)) finish();
    };
    this.open.set(work, finish);
    for (const resource of resources) this.ties.set(resource, { work, onArrival: endsOnArrival ? end : undefined });
    return end;
  }

  /** Work that lasts until `handle` is closed. It does nothing for a handle that it has seen. */
  beginWith(handle: Native, work: Work, others: object[] = []): void {
    const known = this.ties.get(handle);
    if (known?.onArrival !== undefined || (known !== undefined && Object.hasOwn(handle, 'close'))) return;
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

  /** `resource` may call back, but nothing is known to wait for it. */
  tie(resource: object, work: Work): void {
    this.ties.set(resource, { work });
    this.latest ??= work;
  }

  has(resource: object): boolean {
    return this.ties.has(resource);
  }

  /** Requests and parsers that are made on the way belong to the work too. */
  created(resource: object): void {
    if (current.iteration === this.iteration && this.latest !== null && isNative(resource)) {
      this.tie(resource, this.latest);
    }
  }

  entering(id: number): void {
    const { iteration } = this;
    if (this.depth++ > 0 || iteration.outcome !== null) return;
    const resource = executionAsyncResource();
    const tie = this.ties.get(resource) ?? this.ties.get(id);
    if (tie === undefined) {
      // The event loop has gone on to someone else's callback.
      if (this.adopted && (isNative(resource) || '_onTimeout' in resource || '_onImmediate' in resource)) {
        this.adopted = false;
        current.iteration = null;
      }
      return;
    }
    if (iteration.session.waitsForOutside) {
      this.adopted = true;
      iteration.outside.woke(null);
    } else if (!iteration.settled) iteration.outside.stop(tie.work);
    tie.onArrival?.();
  }

  leaving(): void {
    if (this.depth > 0) this.depth--;
  }

  betweenSteps(): void {
    // An error that reaches the event loop skips the hook that counts down.
    this.depth = 1;
  }

  /** A test that spins while it waits for real work is in no livelock. */
  onStepLimit(): void {
    for (const work of this.open.keys()) this.iteration.outside.stop(work);
  }

  dispose(): void {
    const { outcome, session } = this.iteration;
    if (watching === this) {
      watching = null;
      hook.disable();
    }
    if (outcome !== 'passed' || session.waitsForOutside) return;
    for (const { api, place } of this.open.keys()) {
      const where = place === undefined ? 'The test' : `${place.file}:${place.line}`;
      session.warnings.add(
        `${where} uses ${api}, which Heddle does not control. What follows from it was not explored.`,
      );
    }
  }
}
