import { real } from '../../../runtime/dist/index.js';
import type { Native } from '../bindings.js';

/** A request that never ends, such as a read from a terminal, holds a search up for this long. */
const MOST_MS = 500;

/** The requests that Node made in an iteration and never got to send. It lists them until they are collected. */
export const unsent = new WeakSet<object>();

function anyUnderWay(): boolean {
  return ((real.process as unknown as Native)._getActiveRequests() as object[]).some((request) => !unsent.has(request));
}

/**
 * Waits for the file operations and connections that modules began as they loaded. A test may depend on them, and its
 * virtual timeouts would not wait.
 */
export function earlierRequests(): Promise<void> | undefined {
  if (!anyUnderWay()) return undefined;
  const end = real.now() + MOST_MS;
  return new Promise((resolve) => {
    const check = (): void => void (anyUnderWay() && real.now() < end ? real.setTimeout(check, 1) : resolve());
    check();
  });
}
