import net from 'node:net';
import { type AnyFunction, current, patch, real } from '../../../runtime/dist/index.js';
import { assign, type Native, symbolOn } from '../bindings.js';
import { RealWork } from '../outside/real-work.js';
import { MemoryHandle } from './memory-handle.js';
import { Network } from './network.js';
import { backgroundTimer } from './virtual-timer.js';

const OPENED_BEFORE = {
  api: 'a connection that was opened before the test',
  advice: 'Open it inside the test, mock it, or pass --no-repro to search without replay.',
  borrowed: true,
};

let timeoutKey: symbol | undefined;
const virtualTimers = new WeakSet<object>();

/** The handle beneath any layer of TLS. */
function rawHandle(socket: Native): Native | undefined {
  let handle = socket._handle ?? undefined;
  while (handle?._parent) handle = handle._parent;
  return handle;
}

/** Node would do this with a `clearTimeout` that it may have captured before Heddle was loaded. */
function clearVirtualTimer(socket: Native): void {
  const timer = timeoutKey && socket[timeoutKey];
  if (!virtualTimers.has(timer)) return;
  timer.close();
  socket[timeoutKey!] = null;
}

function setTimeoutShim(set: AnyFunction): AnyFunction {
  return function (this: Native, ...args: unknown[]) {
    clearVirtualTimer(this);
    const result = set.apply(this, args);
    if (current.iteration === null) return result;
    const timer = this[(timeoutKey ??= symbolOn(this, 'timeout')!)];
    if (!timer?._onTimeout || !(rawHandle(this) instanceof MemoryHandle || !(rawHandle(this)?.fd >= 0))) return result;
    const virtual = backgroundTimer(() => this._onTimeout(), timer._idleTimeout);
    real.clearTimeout(timer);
    virtualTimers.add((this[timeoutKey] = virtual));
    return result;
  };
}

function destroyShim(destroy: AnyFunction): AnyFunction {
  return function (this: Native, ...args: unknown[]) {
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    for (let socket = this; socket; socket = socket._parent) clearVirtualTimer(socket);
    const network = current.iteration?.extension(Network);
    const handle = rawHandle(this);
    network?.sockets.delete(this);
    // A socket has a real handle until it begins to connect, and the callback of closing that must be a step too.
    if (network !== undefined && handle?.hasRef !== undefined && !(handle instanceof MemoryHandle)) {
      const { close } = handle;
      assign(handle, 'close', (callback?: () => void) => {
        close.call(handle);
        network.afterClose(callback === undefined ? [] : [callback]);
      });
    }
    return destroy.apply(this, args);
  };
}

/** Notices the use of a real connection. The standard output and error are none. */
function useShim(use: AnyFunction): AnyFunction {
  return function (this: Native, ...args: unknown[]) {
    const { iteration } = current;
    const handle = iteration === null || this.connecting ? undefined : rawHandle(this);
    if (handle !== undefined && !(handle instanceof MemoryHandle) && (handle.fd === 0 || handle.fd > 2)) {
      const work = handle.fd === 0 ? { api: 'process.stdin', borrowed: true } : OPENED_BEFORE;
      iteration!.extension(RealWork).beginWith(handle, work, [this._handle]);
    }
    return use.apply(this, args);
  };
}

export function patchSocket(): void {
  const prototype = net.Socket.prototype as unknown as Native;
  patch(prototype, 'setTimeout', setTimeoutShim);
  patch(prototype, '_destroy', destroyShim);
  for (const name of ['_writeGeneric', '_final', '_read']) patch(prototype, name, useShim);
}
