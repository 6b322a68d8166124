import { type AnyFunction, current, handleImports, mainGlobal, patch } from '../../../runtime/dist/index.js';
import type { Native } from '../bindings.js';
import { calledFrom } from '../caller.js';
import { Completion } from '../completion.js';
import { keepLoadingOutside } from './module-loading.js';

/**
 * `fetch` compiles its HTTP parser on first use. Were that a step, the first iteration would differ from all others, so
 * it is done at once.
 */
function webAssemblyShim(name: string, atOnce: AnyFunction): (native: AnyFunction) => AnyFunction {
  return (native) =>
    function (...args: unknown[]) {
      if (calledFrom(/undici/, 4)) return new mainGlobal.Promise((resolve) => resolve(atOnce(...args)));
      const { iteration } = current;
      const work = native.apply(this, args);
      return iteration === null ? work : new Completion(iteration, `WebAssembly.${name}`).promising(work);
    };
}

/** Makes a dynamic `import()` and the compiling of WebAssembly complete in a step of their own. */
export function patchModules(): void {
  keepLoadingOutside();
  handleImports((iteration, site, loading) => {
    return new Completion(iteration, 'import()', () => `import(${site.name}) completes`).promising(loading);
  });
  for (const global of new Set([mainGlobal, globalThis])) {
    // It is missing under `--jitless`.
    const wasm = (global as Native).WebAssembly as Native | undefined;
    if (wasm === undefined) continue;
    const compile = (bytes: unknown): unknown => new wasm.Module(bytes);
    const instantiate = (module: unknown, imports: unknown): unknown => new wasm.Instance(module, imports);
    patch(wasm, 'compile', webAssemblyShim('compile', compile));
    patch(wasm, 'instantiate', webAssemblyShim('instantiate', instantiate));
  }
}
