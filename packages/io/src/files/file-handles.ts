import { type AnyFunction, current, type Iteration, mainGlobal, patch } from '../../../runtime/dist/index.js';
import { binding, type Native } from '../bindings.js';
import { calledFrom } from '../caller.js';
import { fs, nativeFs, type Path, pathText } from './calls.js';
import { opened } from './descriptors.js';
import { Disk } from './disk.js';
import { FileOperation, HandleOperation, promiseOf } from './operation.js';

const MODULE = /\.([cm]?[jt]sx?|json|wasm)$/;
const CHUNK = 65_536;

/** The handles that were closed for a test that left them open. */
const closedForTest = new WeakSet<object>();

/** Node's loader reads modules through `fs.promises`. That is no part of the test, and happens only once. */
function isLoadingModule(path: Path): boolean {
  return MODULE.test(pathText(path)) && calledFrom(/^node:internal\/modules\//);
}

function handleFor(fd: number): Native {
  const handle = new fs.FileHandle(fd);
  opened.get(fd)!.close = () => {
    closedForTest.add(handle);
    handle.releaseFD();
    nativeFs.close(fd);
  };
  return handle;
}

function openShim(open: AnyFunction): AnyFunction {
  return function (...args: unknown[]) {
    const { iteration } = current;
    if (iteration === null || isLoadingModule(args[0] as Path)) return open.apply(this, args);
    return promiseOf(
      (deliver) =>
        new FileOperation(iteration, 'open', args.slice(0, 3), 3, (error, fd) =>
          deliver(error, error === null ? handleFor(fd as number) : undefined),
        ),
    );
  };
}

function closeShim(close: AnyFunction): AnyFunction {
  return function (this: Native) {
    const { iteration } = current;
    const { fd } = this;
    if (closedForTest.has(this)) return mainGlobal.Promise.resolve();
    if (iteration === null || fd < 0) {
      opened.delete(fd);
      return close.call(this);
    }
    const disk = iteration.extension(Disk);
    const work = (): void => {
      this.releaseFD();
      disk.perform('close', [fd]);
    };
    return promiseOf((deliver) => new HandleOperation(iteration, 'close', fd, work, deliver));
  };
}

/** For `readableWebStream()`, which before Node 22 reads a handle as it would a socket. */
const streaming = new WeakMap<object, { wanted: boolean; busy: boolean }>();

function readOn(iteration: Iteration, handle: Native): void {
  const state = streaming.get(handle)!;
  if (!state.wanted || state.busy) return;
  state.busy = true;
  const bytes = new mainGlobal.Uint8Array(CHUNK);
  new FileOperation(iteration, 'read', [handle.fd, bytes, 0, CHUNK, -1], 5, (error, count) => {
    const { streamBaseState, kReadBytesOrError } = binding('stream_wrap');
    const ended = error !== null || count === 0;
    state.busy = false;
    if (ended) state.wanted = false;
    streamBaseState[kReadBytesOrError] = ended ? binding('uv').UV_EOF : count;
    handle.onread(ended ? undefined : bytes.buffer.slice(0, count as number));
    readOn(iteration, handle);
  }).start();
}

function readingShim(wanted: boolean): (native: AnyFunction) => AnyFunction {
  return (native) =>
    function (this: Native) {
      const { iteration } = current;
      if (iteration === null) return native.call(this);
      streaming.set(this, Object.assign(streaming.get(this) ?? { busy: false }, { wanted }));
      readOn(iteration, this);
      return 0;
    };
}

export function patchFileHandles(): void {
  const { prototype } = fs.FileHandle;
  patch(fs, 'openFileHandle', openShim);
  patch(prototype, 'close', closeShim);
  patch(prototype, 'readStart', readingShim(true));
  patch(prototype, 'readStop', readingShim(false));
  for (const name of ['closeSync', 'releaseFD']) {
    patch(prototype, name, (native: AnyFunction) => {
      return function (this: Native) {
        opened.delete(this.fd);
        return native.call(this);
      };
    });
  }
}
