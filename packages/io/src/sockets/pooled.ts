import type { Native } from '../bindings.js';

/** The real connections that were made outside any iteration, as in a hook, to a server of this process. */
const connections = new Set<Native>();

export function notePooled(socket: Native): void {
  connections.add(socket);
  socket.once('close', () => connections.delete(socket));
}

/**
 * Closes those that lie idle in a pool, or the test's first request would go over one, for real. Both `http.Agent` and
 * `fetch` mark an idle socket by `unref`.
 */
export function closePooled(): Promise<unknown> | undefined {
  if (connections.size === 0) return undefined;
  const idle = [...connections].filter(({ _handle: handle }) => !handle || !(handle._parent ?? handle).hasRef());
  if (idle.length === 0) return undefined;
  return Promise.all(idle.map((socket) => new Promise((resolve) => socket.once('close', resolve).destroy())));
}
