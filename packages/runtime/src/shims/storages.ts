/**
 * Before Node 24 an `AsyncLocalStorage` is enabled by its first use, and from then on costs time for every promise.
 * A test that makes one each time it runs would slow down without end, so an iteration disables those that were new in
 * it. If one is used after all, that enables it again, for good.
 */
import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Extension } from '../extension.js';
import type { Iteration } from '../iteration.js';

type Storage = AsyncLocalStorage<unknown> & { enabled?: boolean };

const seen = new WeakSet<Storage>();
/** Those that are new in the running iteration, and that nothing outside it has used. */
const passing = new Set<Storage>();

/** The first iteration of a search that has new storages keeps them, since they may belong to a module. */
class Keeper {
  serial: number | undefined;
}

class Disabler implements Extension {
  dispose(): void {
    for (const storage of passing) storage.disable();
    passing.clear();
  }
}

/** The storage is about to be entered or left. */
export function noteStorage(storage: Storage, iteration: Iteration | null): void {
  if (iteration === null) passing.delete(storage);
  else if (storage.enabled === false && !seen.has(storage)) {
    if ((iteration.session.part(Keeper).serial ??= iteration.serial) !== iteration.serial) {
      passing.add(storage);
      iteration.extension(Disabler);
    }
  }
  seen.add(storage);
}
