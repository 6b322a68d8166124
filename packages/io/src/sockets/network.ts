import { current, type Extension, type Iteration, Timing } from '../../../runtime/dist/index.js';
import { assign, type Native, ownerOf } from '../bindings.js';
import { type Address, addressAt, asSeenBy, type Destination } from './addresses.js';
import { Endpoint } from './endpoint.js';
import { timeRequests } from './http-server.js';
import { Lane, step } from './lane.js';
import { type Listener, openListeners } from './listener.js';
import { type Closer, MemoryHandle } from './memory-handle.js';

/** Ports are the same in every iteration. They lie above those that Linux hands out, to stay clear of real servers. */
const SERVER_PORTS = { first: 61_001, count: 1999 };
const CLIENT_PORTS = { first: 63_000, count: 2500 };
/** Closing a pool's socket may make it open another. After this many rounds it is left waiting. */
const MOST_WIND_DOWNS = 50;

/** A listener's part in one iteration. */
interface Post {
  lane: Lane;
  /** The connections that it has not accepted yet, oldest first. */
  backlog: Endpoint[];
}

/** The ports at which a search's first iteration passed and left a server listening, as one that starts it lazily does. */
export class Abandoned {
  ports: number[] | undefined;
}

/** The servers and connections of one iteration. */
export class Network implements Extension, Closer {
  /** The servers that the iteration has started, open or not. */
  readonly started: Listener[] = [];
  /** The sockets that are open or connecting, and not real. */
  readonly sockets = new Set<Native>();
  /** The real sockets that the iteration has opened. */
  readonly realSockets = new Set<Native>();
  /** The lane of the socket whose `connect` is running. */
  opening: Lane | undefined;
  private readonly lanes = new Map<object, Lane>();
  private readonly posts = new Map<Listener, Post>();
  /** libuv runs the callbacks of the handle that was closed last first. */
  private readonly closed: (() => void)[][] = [];
  private serverPorts = 0;
  private clientPorts = 0;
  private clients = 0;
  private windDowns = 0;

  constructor(readonly iteration: Iteration) {}

  freePort(): number {
    for (;;) {
      const port = SERVER_PORTS.first + (this.serverPorts++ % SERVER_PORTS.count);
      const taken = openListeners().some(({ bound }) => 'port' in bound && bound.port === port);
      if (!taken || this.serverPorts > 2 ** 20) return port;
    }
  }

  listening(listener: Listener): void {
    this.started.push(listener);
    this.postOf(listener);
  }

  /** `socket` begins to connect, by calling `connect`. */
  open(socket: Native, connect: () => unknown): unknown {
    this.sockets.add(socket);
    this.lanes.set(socket, (this.opening = new Lane(this.iteration, current.activity, `client ${++this.clients}`)));
    try {
      return connect();
    } finally {
      this.opening = undefined;
    }
  }

  /** A client's end that is not connected yet. */
  newClient(socket: Native, isPipe: boolean): MemoryHandle {
    // It may have begun in a hook.
    if (!this.lanes.has(socket)) this.open(socket, () => {});
    return new MemoryHandle(new Endpoint(this.lanes.get(socket)!, 'client', isPipe), this);
  }

  /** As in the kernel, the connection stands at once, and each side learns of it in its own time. */
  connect(client: Endpoint, listener: Listener, to: Destination, from: Partial<Address>): void {
    const post = this.postOf(listener);
    const lane = new Lane(this.iteration, post.lane.origin, `server for ${client.lane.task.name}`);
    const server = new Endpoint(lane, 'server', 'path' in to);
    client.peer = server;
    server.peer = client;
    if (!('path' in to) && !('path' in listener.bound)) {
      const address = listener.bound.address === '::1' ? '::1' : to.address;
      const port = from.port || CLIENT_PORTS.first + (this.clientPorts++ % CLIENT_PORTS.count);
      client.remote = addressAt(address, to.port);
      client.local = addressAt(from.address ?? (address === '::1' ? address : '127.0.0.1'), port);
      server.local = asSeenBy(listener.bound, client.remote);
      server.remote = asSeenBy(listener.bound, client.local);
    }
    if (post.backlog.push(server) === 1) this.acceptNext(listener, post);
  }

  /** A server has stopped listening. */
  stopped(server: object): void {
    for (const [listener, { backlog }] of this.posts) {
      if (listener.server === server) for (const endpoint of backlog.splice(0)) endpoint.close(true);
    }
  }

  closing(handle: MemoryHandle, callbacks: (() => void)[]): void {
    this.afterClose(callbacks, handle.endpoint.lane);
  }

  /** Runs `callbacks` in the event loop's close phase. */
  afterClose(callbacks: (() => void)[], lane?: Lane): void {
    if (callbacks.length === 0) return;
    this.closed.push(callbacks);
    const action = step('socket close', 'a socket closes', () => this.closed.pop()!.forEach((callback) => callback()));
    if (lane === undefined) this.iteration.post(Timing.Closing, action);
    else lane.post(Timing.Closing, action);
  }

  /** Closes all that is left in the usual way, since only then do pools let go of their sockets, and parsers get freed. */
  windDown(): boolean {
    const servers = this.started.filter((listener) => listener.isOpen);
    const ports = servers.flatMap(({ bound }) => ('port' in bound ? [bound.port] : []));
    this.iteration.session.part(Abandoned).ports ??= this.iteration.outcome === 'passed' ? ports : [];
    // A pool may keep a real connection for the next iteration, unless it was broken off in the middle of its use.
    const sockets = [...this.sockets, ...(this.iteration.outcome === 'passed' ? [] : this.realSockets)];
    const callbacks = this.closed.splice(0).flat();
    if (servers.length + sockets.length + callbacks.length === 0 || ++this.windDowns > MOST_WIND_DOWNS) return false;
    this.sockets.clear();
    this.realSockets.clear();
    // A pool waits for a socket that is connecting until it gets an error.
    const destroy = (socket: Native): void =>
      socket.destroy(socket.connecting ? new Error('The test has ended') : undefined);
    const closeAll = [
      ...servers.map(
        ({ server }) =>
          () =>
            server.close(),
      ),
      ...sockets.map((each) => () => destroy(each)),
    ];
    // Each in a tick of its own, so that one that throws stops no other.
    for (const action of [...callbacks, ...closeAll]) process.nextTick(action);
    return true;
  }

  private postOf(listener: Listener): Post {
    let post = this.posts.get(listener);
    if (post === undefined) {
      const parent = this.started.includes(listener) ? current.activity : this.iteration.root;
      const lane = new Lane(this.iteration, parent, 'server');
      this.posts.set(listener, (post = { lane, backlog: [] }));
    }
    return post;
  }

  private acceptNext(listener: Listener, post: Post): void {
    const accept = (): void => {
      const endpoint = post.backlog.shift();
      if (endpoint === undefined) return;
      if (post.backlog.length > 0) this.acceptNext(listener, post);
      const handle = new MemoryHandle(endpoint, this);
      if (endpoint.local === undefined)
        for (const name of ['getsockname', 'getpeername']) assign(handle, name, undefined);
      try {
        listener.context.runInAsyncScope(listener.handle.onconnection, listener.handle, 0, handle);
      } finally {
        const socket = ownerOf(handle);
        if (socket !== undefined && !socket.destroyed) this.sockets.add(socket);
      }
      timeRequests(this.iteration, listener.server, handle);
    };
    post.backlog[0].lane.post(Timing.Callback, step('server accept', 'server accepts a connection', accept));
  }
}
