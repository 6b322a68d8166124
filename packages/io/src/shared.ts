import { mainGlobal } from '../../runtime/dist/index.js';

/** Jest loads Heddle again for each test file, while Node's own modules stay. This is state that must stay with them. */
export function shared<T>(name: string, make: () => T): T {
  return ((mainGlobal as unknown as Record<symbol, T>)[Symbol.for(`heddle.io.${name}`)] ??= make());
}

/** Subscribes to one of Node's diagnostics channels, in place of any earlier load of Heddle. */
export function subscribe<T>(name: string, listener: (message: T) => void): void {
  const state = shared(`channel.${name}`, () => ({
    channel: (require('node:diagnostics_channel') as typeof import('node:diagnostics_channel')).channel(name),
    listener: undefined as ((message: unknown) => void) | undefined,
  }));
  if (state.listener !== undefined) state.channel.unsubscribe(state.listener);
  state.channel.subscribe((state.listener = listener as (message: unknown) => void));
}
