import { AsyncResource } from 'node:async_hooks';
import { real } from '../../../runtime/dist/index.js';
import { binding, type Native } from '../bindings.js';
import { accepts, type Address, type Binding, type Destination, pipePath } from './addresses.js';

const { UV_EADDRINUSE } = binding('uv');

/** A server of this process that listens, in memory or for real. Either way, a test's connections to it are in memory. */
export class Listener {
  readonly handle: Native;
  readonly bound: Binding;
  /** That of the call of `listen`, in which Node announces connections. */
  readonly context = new AsyncResource('TCPSERVERWRAP');

  constructor(
    readonly server: Native,
    ipv6Only = false,
  ) {
    this.handle = server._handle;
    const address = server.address() as Address | string | null;
    this.bound = typeof address === 'string' ? { path: pipePath(address) } : { ...address!, ipv6Only };
  }

  get isOpen(): boolean {
    return this.server._handle === this.handle;
  }
}

/** HTTP/2 is written in C++ that schedules work of its own, so it needs real sockets. */
export function isHttp2(server: object): boolean {
  for (let kind = server; kind !== null; kind = Object.getPrototypeOf(kind)) {
    if (/^Http2(Secure)?Server$/.test(kind.constructor.name)) return true;
  }
  return false;
}

let listeners: Listener[] = [];

export function addListener(listener: Listener): void {
  listeners = [...openListeners(), listener];
}

export function openListeners(): Listener[] {
  return (listeners = listeners.filter((listener) => listener.isOpen));
}

export function listenerAt(destination: Destination): Listener | undefined {
  return listeners.find((listener) => listener.isOpen && accepts(listener.bound, destination));
}

/** Takes note of the servers that began to listen before Heddle was loaded. */
export function findEarlierListeners(Server: new () => object): void {
  for (const owner of (real.process as unknown as Native)._getActiveHandles() as Native[]) {
    if (owner instanceof Server && (owner as Native)._handle) addListener(new Listener(owner));
  }
}

/** What lies beneath a `net.Server` that takes no port of the machine. */
export class MemoryServerHandle {
  constructor(
    private readonly address: Address,
    private readonly inUse: boolean,
  ) {}

  listen(): number {
    return this.inUse ? UV_EADDRINUSE : 0;
  }

  getsockname(out: object): number {
    Object.assign(out, this.address);
    return 0;
  }

  close(): void {}
  ref(): void {}
  unref(): void {}
}
