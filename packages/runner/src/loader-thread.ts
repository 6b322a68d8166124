import Module from 'node:module';

export const HAS_LOADER_THREAD = !('registerHooks' in Module);

/**
 * On Node 20 the load hook needs a thread, and `module.register` blocks while that boots: a third of a short run.
 * Node starts the thread before it reads the specifier, so one that cannot be read starts it without the wait, and the
 * thread boots while Heddle's own modules load. If Node did otherwise, this would merely do nothing.
 */
export function startLoaderThread(): void {
  if (!HAS_LOADER_THREAD) return;
  try {
    Module.register(Symbol() as never);
  } catch {}
}
