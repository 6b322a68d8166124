import { type Activity, current, type Iteration } from '../../../runtime/dist/index.js';
import { subscribe } from '../shared.js';

/**
 * From Node 22 on, `import()` can load and run a module in the microtasks of the step that asked for it. The module's
 * timers and files would then belong to one iteration, and a top-level `await` on them would never end. So the loader's
 * promises are marked, and what they run is outside the iteration, as it is when the module is imported at the top.
 */
const ofLoader = new WeakSet<object>();
/** The imports that an iteration has begun and that are under way. */
const pending = new Set<object>();
let stopHooks: (() => void) | null = null;
/** What was running before the loader's code, while that runs. */
let left: { iteration: Iteration | null; activity: Activity; by: object } | null = null;

function enter(by: object): void {
  if (left !== null) return;
  left = { iteration: current.iteration, activity: current.activity, by };
  current.iteration = null;
}

function leave(by: object): void {
  if (left?.by !== by) return;
  current.iteration = left.iteration;
  current.activity = left.activity;
  left = null;
}

function begin(loading: object): void {
  if (current.iteration === null) return;
  pending.add(loading);
  stopHooks ??= (require('node:v8') as typeof import('node:v8')).promiseHooks.createHook({
    init: (promise) => left !== null && ofLoader.add(promise),
    before: (promise) => ofLoader.has(promise) && enter(promise),
    after: leave,
  }) as () => void;
  enter(loading);
}

function end(loading: object): void {
  if (!pending.delete(loading) || pending.size > 0) return;
  // The loader's last callback is running, and has yet to be left.
  process.nextTick(() => {
    if (pending.size > 0) return;
    stopHooks?.();
    stopHooks = null;
  });
}

export function keepLoadingOutside(): void {
  subscribe('tracing:module.import:start', begin);
  subscribe('tracing:module.import:end', leave);
  subscribe('tracing:module.import:asyncEnd', end);
}
