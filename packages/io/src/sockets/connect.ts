import net from 'node:net';
import {
  type AnyFunction,
  captureStack,
  current,
  isUserPlace,
  type Iteration,
  patch,
  placesOf,
  Timing,
} from '../../../runtime/dist/index.js';
import { assign, binding, type Native, ownerOf, setOwner, symbolOn } from '../bindings.js';
import { RealWork, type Work } from '../outside/real-work.js';
import { accepts, type Destination, loopbackOf, pipePath } from './addresses.js';
import { step } from './lane.js';
import { isHttp2, listenerAt, openListeners } from './listener.js';
import type { MemoryHandle } from './memory-handle.js';
import { Abandoned, Network } from './network.js';
import { notePooled } from './pooled.js';

const { TCP, TCPConnectWrap, constants: tcpConstants } = binding('tcp_wrap');
const { Pipe, PipeConnectWrap, constants: pipeConstants } = binding('pipe_wrap');
const { UV_ECONNREFUSED } = binding('uv');
const REINITIALIZE = symbolOn(net.Socket.prototype, 'kReinitializeHandle')!;

/** A port that the test chose itself may be tried before its server listens. One that Heddle chose cannot be known so early. */
const LAST_CHOSEN_PORT = 61_000;
const NOT_STARTED = 'Start that server in the test or in a hook, mock it, or pass --no-repro to search without replay.';
const CLOSED_EARLIER =
  'An earlier iteration started that server, and Heddle closed it at its end. Start it in every iteration, or before the test.';

/** The stacks of the calls of `connect` that may lead outside. By the time that is known, the user's line has left the stack. */
const origins = new WeakMap<object, object>();

/** One call of a handle's `connect`. */
interface Attempt {
  iteration: Iteration;
  socket: Native;
  request: Native;
  to: Destination;
}

/** Puts another handle beneath a socket that is connecting, as Node does when it tries a second address. */
function replaceHandle(socket: Native, handle: Native): void {
  const referenced = (socket._handle._parent ?? socket._handle).hasRef();
  // That would also forget an `end()` that has been called since.
  assign(socket, '_undestroy', () => {});
  setOwner(handle, socket);
  socket[REINITIALIZE](handle);
  delete socket._undestroy;
  if (!referenced) handle.unref();
}

function workOf({ socket, to }: Pick<Attempt, 'socket' | 'to'>, http2 = false): Work {
  const place = placesOf(origins.get(socket)).find(isUserPlace);
  if (http2) return { api: 'http2', place };
  const where = 'path' in to ? to.path : `${socket._host ?? to.address}:${to.port}`;
  return { api: `net.connect to ${where}`, place, advice: NOT_STARTED };
}

/** From now on the socket is real. */
function leave(attempt: Attempt, handle: Native, work: Work): void {
  const network = attempt.iteration.extension(Network);
  network.sockets.delete(attempt.socket);
  network.realSockets.add(attempt.socket);
  attempt.iteration.extension(RealWork).beginWith(handle, work, [attempt.request, attempt.socket._handle]);
}

function answer({ socket, request }: Attempt, handle: MemoryHandle, status: () => number, real?: () => Native): void {
  const complete = (): void => {
    if (handle.endpoint.closed) return;
    const done = status() === 0 && real !== undefined ? real() : handle;
    request.oncomplete?.(status(), done, request, true, true);
  };
  handle.endpoint.lane.post(Timing.Callback, {
    ...step('client connect', '', () => socket.destroyed || complete()),
    describe: () => (status() === 0 ? 'client connects' : 'client fails to connect'),
  });
}

/** Only the system knows whether another process listens there. If none does, the refusal is an event like any other. */
function probe(attempt: Attempt, handle: MemoryHandle, connect: (handle: Native, request: Native) => number): void {
  const { iteration, socket, to } = attempt;
  const real = 'path' in to ? new Pipe(pipeConstants.SOCKET) : new TCP(tcpConstants.SOCKET);
  const request = 'path' in to ? new PipeConnectWrap() : new TCPConnectWrap();
  const resume = iteration.outside.begin('net.connect', { awaited: true });
  let status = 0;
  const finish = (result: number): void => {
    status = result;
    if (status !== 0 || handle.endpoint.closed) real.close();
    else if (!iteration.session.waitsForOutside) {
      real.close();
      iteration.outside.stop(workOf(attempt));
    }
    resume();
  };
  request.oncomplete = finish;
  const error = connect(real, request);
  if (error !== 0) finish(error);
  const takeOver = (): Native => {
    replaceHandle(socket, real);
    leave(attempt, real, workOf(attempt));
    return real;
  };
  answer(attempt, handle, () => status, takeOver);
}

function connectInMemory(attempt: Attempt, connect: Parameters<typeof probe>[2]): void {
  const { iteration, socket, request, to } = attempt;
  const network = iteration.extension(Network);
  const listener = listenerAt(to);
  const handle = network.newClient(socket, 'path' in to);
  if ('path' in to) for (const name of ['getsockname', 'getpeername']) assign(handle, name, undefined);
  replaceHandle(socket, handle);
  if (iteration.outcome !== null) return;
  if (listener !== undefined) {
    network.connect(handle.endpoint, listener, to, { address: request.localAddress, port: request.localPort });
    return answer(attempt, handle, () => 0);
  }
  if ('path' in to) return probe(attempt, handle, connect);
  if (network.started.some(({ bound }) => 'port' in bound && bound.port === to.port)) {
    return answer(attempt, handle, () => UV_ECONNREFUSED);
  }
  if (
    network.started.length === 0 &&
    to.port > LAST_CHOSEN_PORT &&
    iteration.session.part(Abandoned).ports?.includes(to.port)
  ) {
    return iteration.outside.stop({ ...workOf(attempt), advice: CLOSED_EARLIER });
  }
  probe(attempt, handle, connect);
}

function connectShim(native: AnyFunction): AnyFunction {
  return function (this: Native, request: Native, address: string, port?: number) {
    const { iteration } = current;
    const socket = ownerOf(this);
    const connect = (handle: Native, withRequest: Native): number =>
      port === undefined ? native.call(handle, withRequest, address) : native.call(handle, withRequest, address, port);
    if (socket === undefined) return connect(this, request);

    const loopback = port === undefined ? undefined : loopbackOf(address);
    const anyFamily = socket._host?.toLowerCase() === 'localhost';
    const to = port === undefined ? { path: pipePath(address) } : { address: loopback ?? address, port, anyFamily };
    const isLocal = port === undefined || loopback !== undefined;
    const listener = openListeners().find(({ bound }) => {
      return accepts(bound, to) && (isLocal || ('address' in bound && bound.address === address));
    });
    if (iteration === null) {
      if (listener !== undefined) notePooled(socket);
      return connect(this, request);
    }
    const attempt = { iteration, socket, request, to };
    const http2 = listener !== undefined && isHttp2(listener.server);
    if (iteration.outcome !== null || (!http2 && (isLocal || listener !== undefined))) {
      connectInMemory(attempt, connect);
      return 0;
    }
    leave(attempt, this, workOf(attempt, http2));
    return connect(this, request);
  };
}

function socketConnectShim(connect: AnyFunction): AnyFunction {
  return function (this: Native, ...args: unknown[]) {
    const { iteration } = current;
    if (iteration === null) return connect.apply(this, args);
    const first = (Array.isArray(args[0]) ? args[0][0] : args[0]) as { port?: unknown } | undefined;
    const listener = listenerAt({ address: '127.0.0.1', port: Number(first?.port ?? first), anyFamily: true });
    if (listener === undefined || isHttp2(listener.server)) origins.set(this, captureStack());
    return iteration.extension(Network).open(this, () => connect.apply(this, args));
  };
}

export function patchConnect(): void {
  patch(net.Socket.prototype, 'connect', socketConnectShim);
  patch(TCP.prototype, 'connect', connectShim);
  patch(TCP.prototype, 'connect6', connectShim);
  patch(Pipe.prototype, 'connect', connectShim);
}
