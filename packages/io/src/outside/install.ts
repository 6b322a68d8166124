import fs from 'node:fs';
import type { Worker } from 'node:worker_threads';
import {
  type AnyFunction,
  callerPlace,
  current,
  mainGlobal,
  patch,
  type Place,
  real,
} from '../../../runtime/dist/index.js';
import { binding, type Native, ownerOf } from '../bindings.js';
import { frames } from '../caller.js';
import { subscribe } from '../shared.js';
import { watchAddOns } from './add-ons.js';
import { RealWork } from './real-work.js';

/** Lets `note` see each call of a method that an iteration makes, unless the call gave an error number. */
function observe(target: Native, name: string, note: (work: RealWork, self: Native, args: Native[]) => void): void {
  patch(target, name, (native: AnyFunction) => {
    return function (this: Native, ...args: Native[]) {
      const result = native.apply(this, args);
      const failed = typeof result === 'number' && result < 0;
      if (current.iteration !== null && !failed) note(current.iteration.extension(RealWork), this, args);
      return result;
    };
  });
}

/** `exec` calls `execFile`, which calls `spawn`, so the outermost is the one that the user called. */
function childProcessApi(): string {
  const names = frames(12)
    .filter((frame) => frame.getFileName() === 'node:child_process')
    .map((frame) => frame.getFunctionName() ?? '');
  return `child_process.${names.findLast((name) => /^(exec|execFile|fork|spawn)$/.test(name)) ?? 'spawn'}`;
}

function watchChildProcesses(): void {
  observe(binding('process_wrap').Process.prototype, 'spawn', (realWork, handle, args) => {
    const work = { api: childProcessApi() };
    realWork.beginWith(handle, work);
    // The options are one object, or in later versions of Node an argument each.
    const stdio = (args[0].stdio ??
      args.findLast((arg) => Array.isArray(arg) && typeof arg[0] === 'object')) as Native[];
    for (const { handle: pipe, type } of stdio ?? []) {
      if (pipe !== undefined && (type === 'pipe' || type === 'overlapped')) realWork.beginWith(pipe, work);
    }
  });
  // Messages to a child that was forked before the test. They bypass `net.Socket`.
  for (const name of ['writeUtf8String', 'writeBuffer']) {
    patch(binding('pipe_wrap').Pipe.prototype, name, (native: AnyFunction) => {
      return function (this: Native, ...args: unknown[]) {
        const toParent = (): boolean => this.fd === (real.process.channel as { fd?: number } | undefined)?.fd;
        if (current.iteration !== null && 'pendingHandle' in this && !toParent()) {
          current.iteration.extension(RealWork).beginWith(this, { api: 'subprocess.send', borrowed: true });
        }
        return native.apply(this, args);
      };
    });
  }
}

/** Undefined for Node's own use of a port, as by its module loader or for a worker's output. */
function postingApi(): string | undefined {
  const [caller, next] = frames(5).slice(3);
  const isNodes = (frame?: NodeJS.CallSite): boolean => frame?.getFileName()?.startsWith('node:') ?? false;
  if (!isNodes(caller)) return 'MessagePort.postMessage';
  const ofWorker = caller.getFileName() === 'node:internal/worker' && caller.getFunctionName() === 'postMessage';
  return ofWorker && !isNodes(next) ? 'worker.postMessage' : undefined;
}

function watchWorkers(): void {
  subscribe('worker_threads', ({ worker }: { worker: Worker }) => {
    if (current.iteration === null) return;
    const parts = Object.getOwnPropertySymbols(worker).map((symbol) => (worker as unknown as Native)[symbol]);
    const resources = parts.filter((part) => typeof part === 'object' && part !== null);
    const realWork = current.iteration.extension(RealWork);
    // Messages to it are a part of this work, and end with it.
    resources.forEach((resource) => realWork.isNew(resource));
    worker.once('exit', realWork.begin({ api: 'worker_threads.Worker' }, resources));
  });
  patch(mainGlobal.MessagePort.prototype as Native, 'postMessage', (native: AnyFunction) => {
    return function (this: Native, ...args: unknown[]) {
      const { iteration } = current;
      const api = iteration === null ? undefined : postingApi();
      const realWork = api === undefined ? undefined : iteration!.extension(RealWork);
      if (realWork?.isNew(this)) realWork.begin({ api: api!, borrowed: true }, [this]);
      return native.apply(this, args);
    };
  });
}

function watchOtherHandles(): void {
  const lasting = (api: string) => (realWork: RealWork, handle: Native) => realWork.beginWith(handle, { api });
  observe(binding('fs_event_wrap').FSEvent.prototype, 'start', lasting('fs.watch'));
  observe(binding('fs').StatWatcher.prototype, 'start', lasting('fs.watchFile'));
  // A datagram socket does all its work a tick later, so the line that made it is the only one to be had.
  const places = new WeakMap<object, Place | undefined>();
  subscribe('udp.socket', ({ socket }: { socket: object }) => current.iteration && places.set(socket, callerPlace()));
  for (const name of ['recvStart', 'send', 'send6']) {
    observe(binding('udp_wrap').UDP.prototype, name, (realWork, handle) => {
      const socket = ownerOf(handle)!;
      realWork.beginWith(handle, { api: 'dgram', place: places.get(socket), borrowed: !places.has(socket) });
    });
  }

  // Nothing tells when these are over.
  observe(fs, 'openAsBlob', (realWork) => realWork.begin({ api: 'fs.openAsBlob', borrowed: true }, []));
  for (const each of new Set<Native>([real.process, process])) {
    observe(each, 'kill', (realWork, _, [pid, signal]) => {
      const signalsItself = Number(pid) === real.process.pid && Number(signal) !== 0;
      if (signalsItself) realWork.begin({ api: 'a signal (process.kill)', borrowed: true }, []);
    });
  }

  const cares = binding('cares_wrap');
  const once = (api: string) => (realWork: RealWork, _: Native, args: Native[]) =>
    realWork.begin({ api }, [args[0]], true);
  observe(cares, 'getnameinfo', once('dns.lookupService'));
  for (const name of Object.getOwnPropertyNames(cares.ChannelWrap.prototype)) {
    if (name.startsWith('query')) observe(cares.ChannelWrap.prototype, name, once('dns.resolve'));
  }
  observe(cares.ChannelWrap.prototype, 'getHostByAddr', once('dns.reverse'));
}

/** Notices the real work that Heddle does not control, so that waiting for it is never taken for a bug. */
export function watchOutside(): void {
  watchChildProcesses();
  watchWorkers();
  watchOtherHandles();
  watchAddOns();
}
