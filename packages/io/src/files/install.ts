import { type AnyFunction, current, patch } from '../../../runtime/dist/index.js';
import type { Native } from '../bindings.js';
import { type Call, CALLS, fs } from './calls.js';
import { opened } from './descriptors.js';
import { Disk } from './disk.js';
import { patchFileHandles } from './file-handles.js';
import { FileOperation, performNow, promiseOf, type Result, resultOf } from './operation.js';
import { awaitedRequests, patchUnreachableCalls } from './unreachable-calls.js';

const { FSReqCallback, kUsePromises } = fs;

function isRequest(argument: unknown): boolean {
  return argument === kUsePromises || argument instanceof FSReqCallback;
}

/** Whether the native function throws at once for these arguments, as the caller expects it to. */
function isRefused({ onDescriptor, modeAt }: Call, args: unknown[]): boolean {
  const isUpTo = (value: unknown, most: number): boolean => typeof value === 'number' && value >= 0 && value <= most;
  if (onDescriptor) return !Number.isInteger(args[0]) || !isUpTo(args[0], 2 ** 31 - 1);
  return modeAt !== undefined && !isUpTo(args[modeAt] ?? 0, 7);
}

function callShim(key: string, native: AnyFunction): AnyFunction {
  const call = CALLS[key];
  return function (...args: unknown[]) {
    const { iteration } = current;
    if (iteration === null || isRefused(call, args)) {
      if (key === 'close') opened.delete(args[0] as number);
      return native.apply(this, args);
    }
    const at = args.findLastIndex(isRequest);
    if (at < 0) return iteration.extension(Disk).perform(key, args);
    const [request] = args.splice(at, 1) as Native[];
    if (request === kUsePromises) return promiseOf((deliver) => new FileOperation(iteration, key, args, at, deliver));
    const deliver = (...result: Result): void => request.oncomplete(...result);
    if (!awaitedRequests.has(request)) {
      return new FileOperation(iteration, key, args, at, (...result) => {
        // graceful-fs reads the clock here, for the whole process. A replay must not depend on whether Jest, or another
        // test file, has loaded it, so the reading is always taken.
        if (key === 'close') iteration.clock.read();
        deliver(...result);
      }).start();
    }
    const disk = iteration.extension(Disk);
    if (disk.mayBlock(call, args[0] as number)) return native.call(this, ...args, request);
    deliver(...resultOf(() => performNow(disk, key, args, at)));
  };
}

export function patchFiles(): void {
  for (const key of Object.keys(CALLS)) patch(fs, key, (native: AnyFunction) => callShim(key, native));
  patchFileHandles();
  patchUnreachableCalls();
}
