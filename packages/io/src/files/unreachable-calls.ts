import nodeFs from 'node:fs';
import { type AnyFunction, current, type Iteration, original, patch } from '../../../runtime/dist/index.js';
import { assign, type Native } from '../bindings.js';
import { calledFrom } from '../caller.js';
import { Completion } from '../completion.js';
import { unsent } from '../outside/earlier-requests.js';
import { fs } from './calls.js';
import { opened } from './descriptors.js';
import { Disk } from './disk.js';
import { type ErrorContext, HandleOperation, type Result, throwIfFailed } from './operation.js';

/**
 * Three calls cannot be replaced in the binding: that for directories is hidden, and `fs.readFile` keeps its own
 * reference to `read` and `close`. Their requests are known by the name of the callback that Node gives them. They take
 * effect at once, and only their result is an event. In `readFile` that loses no order, since no code of the user's
 * runs between the previous result and the call.
 */
const BY_CALLBACK = new Map<string | undefined, string>([
  ['readFileAfterRead', 'read'],
  ['readFileAfterClose', 'close'],
  ['opendirCallback', 'opendir'],
]);

/** The requests whose result is an event already. */
export const awaitedRequests = new WeakSet<object>();

function directoryShim(name: 'readdir' | 'closedir'): (native: AnyFunction) => AnyFunction {
  return (native) =>
    function (this: Native, ...args: unknown[]) {
      const { iteration } = current;
      const request = args.at(-1) as Native | undefined;
      if (iteration === null || !(request instanceof fs.FSReqCallback) || awaitedRequests.has(request!)) {
        if (name === 'closedir') opened.delete(this);
        return native.apply(this, args);
      }
      const work = (): unknown => {
        const context: ErrorContext = {};
        if (name === 'closedir') opened.delete(this);
        const entries = native.call(this, ...args.slice(0, -1), undefined, context);
        throwIfFailed(context);
        return name === 'readdir' ? (entries ?? null) : undefined;
      };
      new HandleOperation(iteration, name, this, work, (...result) => request!.oncomplete(...result)).start();
    };
}

let patchedDirectories = false;

function holdDirectory(disk: Disk, handle: Native): void {
  if (!patchedDirectories) {
    patchedDirectories = true;
    patch(Object.getPrototypeOf(handle), 'read', directoryShim('readdir'));
    patch(Object.getPrototypeOf(handle), 'close', directoryShim('closedir'));
  }
  disk.hold(handle, 'directory', () => original(handle.close).call(handle, undefined, {}));
}

function awaiting(iteration: Iteration, name: string, request: Native, callback: AnyFunction): AnyFunction {
  const disk = iteration.extension(Disk);
  let subject = '';
  const completion = new Completion(iteration, `fs.${name} returns`, () => `${name} ${subject}returns`);
  awaitedRequests.add(request);
  const finish = completion.standingFor(callback);
  if (name === 'read' || name === 'close') {
    // Node sets the context right after the callback.
    Object.defineProperty(request, 'context', {
      configurable: true,
      set(context: { fd: number }) {
        assign(request, 'context', context);
        if (iteration.recorder !== null) subject = `${disk.nameOf(context.fd)} `;
        if (name === 'close') opened.delete(context.fd);
      },
    });
  }
  return function (...result: Result) {
    if (name === 'opendir' && result[0] === null) holdDirectory(disk, result[1] as Native);
    finish.apply(this, result);
  };
}

/** The last iteration to call `opendirSync`, whose handle Heddle never gets to see. Its requests are known by the stack. */
let openedDirectory = 0;

function nameOfCall(iteration: Iteration, callback: AnyFunction | undefined): string | undefined {
  const name = BY_CALLBACK.get(callback?.name);
  if (name !== undefined || openedDirectory !== iteration.serial) return name;
  return calledFrom(/^node:internal\/fs\/dir$/, 5) ? 'readdir' : undefined;
}

export function patchUnreachableCalls(): void {
  patch(nodeFs, 'opendirSync', (open: AnyFunction) => (...args: unknown[]) => {
    openedDirectory = current.iteration?.serial ?? 0;
    return open(...args);
  });
  Object.defineProperty(fs.FSReqCallback.prototype, 'oncomplete', {
    configurable: true,
    set(this: Native, callback: AnyFunction) {
      const { iteration } = current;
      const name = iteration !== null && nameOfCall(iteration, callback);
      if (iteration !== null) unsent.add(this);
      assign(this, 'oncomplete', name ? awaiting(iteration, name, this, callback) : callback);
    },
  });
}
