import net from 'node:net';
import { type AnyFunction, current, type Iteration, patch } from '../../../runtime/dist/index.js';
import { binding, type Native } from '../bindings.js';
import { RealWork } from '../outside/real-work.js';
import { addressAt, conflicts, isWildcard, loopbackOf } from './addresses.js';
import { takeOverChecks } from './http-server.js';
import { addListener, findEarlierListeners, isHttp2, Listener, MemoryServerHandle, openListeners } from './listener.js';
import { Network } from './network.js';

const { UV_TCP_IPV6ONLY, UV_TCP_REUSEPORT = 0 } = binding('tcp_wrap').constants;

/** The arguments of Node's `_listen2`. A pipe has the port -1. */
type Arguments = [address: string | null, port: number, family: number, backlog: number, fd?: number, flags?: number];

/** A real port is needed where something outside may connect, and where the system has to judge the address. */
function needsRealPort(iteration: Iteration, server: Native, [address, port, , , fd]: Arguments): boolean {
  if (iteration.session.waitsForOutside || server._handle || typeof fd === 'number' || port === -1) return true;
  return isHttp2(server) || (address !== null && !isWildcard(address) && loopbackOf(address) !== address);
}

function bindInMemory(network: Network, server: Native, args: Arguments): void {
  const flags = args[5] ?? 0;
  const address = addressAt((args[0] ??= '::'), args[1] || network.freePort());
  const wanted = { ...address, ipv6Only: (flags & UV_TCP_IPV6ONLY) !== 0 };
  const inUse = (flags & UV_TCP_REUSEPORT) === 0 && openListeners().some(({ bound }) => conflicts(bound, wanted));
  server._handle = new MemoryServerHandle(address, inUse);
}

function listenShim(listen: AnyFunction): AnyFunction {
  return function (this: Native, ...args: Arguments) {
    const { iteration } = current;
    const network = iteration?.extension(Network);
    const inMemory = iteration !== null && !needsRealPort(iteration, this, args);
    if (inMemory) bindInMemory(network!, this, args);
    listen.apply(this, args);
    if (!this._handle) return;
    const listener = new Listener(this, ((args[5] ?? 0) & UV_TCP_IPV6ONLY) !== 0);
    addListener(listener);
    if (iteration === null) return;
    takeOverChecks(this);
    network!.listening(listener);
    if (iteration.session.waitsForOutside) iteration.extension(RealWork).tie(this._handle, { api: 'server.listen' });
  };
}

export function patchListen(): void {
  const prototype = net.Server.prototype as unknown as Native;
  findEarlierListeners(net.Server);
  patch(prototype, '_listen2', listenShim);
  patch(prototype, 'close', (close: AnyFunction) => {
    return function (this: Native, ...args: unknown[]) {
      current.iteration?.extension(Network).stopped(this);
      return close.apply(this, args);
    };
  });
}
