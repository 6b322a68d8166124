import { format } from 'node:util';
import { cancel, CANCELLATION } from './cancellation.js';
import { current } from './current.js';
import type { Iteration } from './iteration.js';
import { real } from './real.js';
import { type AnyFunction, patchForNow } from './shims/patch.js';
import { captureStack } from './stack.js';

type ErrorEvent = 'uncaughtException' | 'unhandledRejection';

/** Under Jest the test's `process` is a copy, with listeners of its own. */
const processes = [...new Set<NodeJS.EventEmitter>([real.process, process])];

/** All that listen for uncaught errors at present. */
export function errorListeners(): Set<unknown> {
  return new Set(
    processes.flatMap((each) => [...each.listeners('uncaughtException'), ...each.listeners('unhandledRejection')]),
  );
}

/** Calls the listeners that the code under test has added, and returns whether there were any. */
function offer(iteration: Iteration, name: ErrorEvent, args: unknown[]): boolean {
  if (iteration.outcome !== null || args[0] === CANCELLATION) return true;
  const listeners = processes
    .flatMap((each) => each.rawListeners(name) as (AnyFunction & { listener?: unknown })[])
    .filter((raw) => !iteration.session.hostListeners.has(raw.listener ?? raw));
  try {
    for (const listener of listeners) listener.apply(process, args);
  } catch (error) {
    iteration.threw(error);
  }
  return listeners.length > 0;
}

/** An error that reached the event loop is a bug, unless the code under test listens for it, as it may in Node. */
export function uncaught(iteration: Iteration, error: unknown): void {
  if (!offer(iteration, 'uncaughtException', [error, 'uncaughtException'])) iteration.threw(error);
}

function unhandled(iteration: Iteration, reason: unknown, promise: unknown): void {
  if (offer(iteration, 'unhandledRejection', [reason, promise])) return;
  if (!offer(iteration, 'uncaughtException', [reason, 'unhandledRejection'])) iteration.rejected(reason);
}

/**
 * Until the returned function is called, an iteration's uncaught errors and calls of `process.exit` go to that
 * iteration, and never to the test framework. `interrupted` is called when an error has broken off the tick queue.
 */
export function interceptProcess(interrupted: () => void): () => void {
  const undo = [
    patchForNow(real.process, 'emit', (emit: AnyFunction) => {
      return function (name: string, ...args: unknown[]) {
        const { iteration } = current;
        if (iteration === null) return emit.call(this, name, ...args);
        if (name === 'unhandledRejection') unhandled(iteration, args[0], args[1]);
        else if (name === 'uncaughtException') {
          interrupted();
          uncaught(iteration, args[0]);
        } else if (name !== 'rejectionHandled' && name !== 'uncaughtExceptionMonitor')
          return emit.call(this, name, ...args);
        return true;
      };
    }),
    ...(processes as NodeJS.Process[]).map((each) =>
      patchForNow(each, 'exit', (exit) => (code?: number) => {
        if (current.iteration === null) exit(code);
        current.iteration!.fail('exception', format('process.exit(%s) was called', code ?? ''), captureStack());
        cancel(current.activity);
      }),
    ),
  ];
  return () => undo.forEach((each) => each());
}
