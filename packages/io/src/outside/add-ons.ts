import { AsyncResource, asyncWrapProviders, createHook } from 'node:async_hooks';
import { type AnyFunction, current, patch, real } from '../../../runtime/dist/index.js';
import { shared } from '../shared.js';
import { RealWork } from './real-work.js';

/** Add-ons of test frameworks and compilers, which no test waits for. */
const TOOLS = /node_modules[\\/].*(rollup|rolldown|resolver|swc|oxc|lightningcss|fsevents|parcel)/;
const NODES_OWN = new Set(['Timeout', 'Immediate', 'TickObject', 'Microtask', ...Object.keys(asyncWrapProviders)]);

function init(id: number, type: string, _trigger: number, resource: object): void {
  const { iteration } = current;
  if (iteration === null || NODES_OWN.has(type) || resource instanceof AsyncResource) return;
  iteration.extension(RealWork).begin({ api: `a native add-on (${type})` }, [id], true);
}

/** Only an async hook shows an add-on's work. It slows every promise, so it is enabled once an add-on has been loaded. */
export function watchAddOns(): void {
  const state = shared('addOns', () => ({ hook: createHook({}) }));
  state.hook.disable();
  const hook = (state.hook = createHook({ init }));
  const loaded = (file: string): void => {
    if (file.endsWith('.node') && !TOOLS.test(file)) hook.enable();
  };
  const { _cache: modules } = real.process.getBuiltinModule('node:module') as unknown as { _cache: object };
  Object.keys(modules).forEach(loaded);
  patch(real.process, 'dlopen', (dlopen: AnyFunction) => {
    return function (...args: unknown[]) {
      loaded(String(args[1]));
      return dlopen.apply(this, args);
    };
  });
}
