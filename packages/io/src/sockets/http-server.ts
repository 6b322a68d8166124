import {
  type AnyFunction,
  current,
  type Extension,
  type Iteration,
  patch,
  real,
  uncontrolled,
} from '../../../runtime/dist/index.js';
import { type Native, ownerOf, symbolOn } from '../bindings.js';
import type { MemoryHandle } from './memory-handle.js';
import { backgroundTimer } from './virtual-timer.js';

/** The two parts of `http.Server` that read the real clock: its check for slow requests, and the Date header. */

/** What each server's interval would call. */
const checks = new WeakMap<object, () => void>();

function field(server: Native, name: string): Native | undefined {
  const symbol = symbolOn(server, `http.server.${name}`);
  return symbol && server[symbol];
}

/**
 * Keeps a server that is about to listen from starting its interval. Whether that would be real or virtual depends on
 * whether `http` was loaded before Heddle, and a replay must not.
 */
export function takeOverChecks(server: Native): void {
  const start = (server.rawListeners('listening') as AnyFunction[]).find(
    ({ name }) => name === 'setupConnectionsTracking',
  );
  if (start === undefined) return;
  server.removeListener('listening', start).prependListener('listening', function (this: Native) {
    const { iteration } = current;
    uncontrolled(() => start.call(this));
    const interval = field(this, 'connectionsCheckingInterval');
    if (iteration === null || interval === undefined) return void checks.delete(this);
    checks.set(this, interval._onTimeout);
    real.clearTimeout(interval as NodeJS.Timeout);
  });
}

/** Checks one server's requests on the virtual clock, and only while one is incomplete, so that an idle server has no timer. */
class RequestTimer {
  /** When each connection's latest request began, by its parser. */
  private readonly began = new WeakMap<object, number>();
  private armed = false;

  constructor(
    private readonly iteration: Iteration,
    private readonly server: Native,
    private readonly parsers: Native,
  ) {}

  /** `parser` is about to get bytes, or is new. */
  reading(parser: Native | null | undefined, isNew: boolean): void {
    if (!parser) return;
    if (isNew || !this.parsers.active().includes(parser)) this.began.set(parser, this.iteration.clock.now);
    this.arm();
  }

  private arm(): void {
    if (this.armed) return;
    this.armed = true;
    const period = this.server.connectionsCheckingInterval as number;
    backgroundTimer(() => this.check(), period - (this.iteration.clock.now % period));
  }

  private check(): void {
    const { parsers, server } = this;
    this.armed = false;
    if (!server.listening || !(server.headersTimeout > 0 || server.requestTimeout > 0)) return;
    const waiting = (): Native[] => (parsers.active() as Native[]).filter((parser) => this.began.has(parser));
    parsers.expired = (headersTimeout: number, requestTimeout: number) =>
      waiting().filter((parser) => {
        const age = this.iteration.clock.now - this.began.get(parser)!;
        const inHeaders = !parser.incoming || parser.incoming.complete;
        const late =
          (inHeaders && headersTimeout > 0 && age > headersTimeout) || (requestTimeout > 0 && age > requestTimeout);
        return late && this.began.delete(parser);
      });
    try {
      (checks.get(server) ?? field(server, 'connectionsCheckingInterval')?._onTimeout)?.();
    } finally {
      delete parsers.expired;
    }
    if (waiting().length > 0) this.arm();
  }
}

class RequestTimers implements Extension {
  readonly byServer = new Map<object, RequestTimer>();
  dispose(): void {}
}

let patchedDateHeader = false;

function patchDateHeader(): void {
  patchedDateHeader = true;
  const { prototype } = (require('node:http') as Native).ServerResponse;
  patch(prototype, '_storeHeader', (store: AnyFunction) => {
    return function (this: Native, ...args: unknown[]) {
      const { iteration } = current;
      store.apply(this, args);
      if (iteration === null || !this.sendDate || this.hasHeader('date')) return;
      this._header = (this._header as string).replace(/(?<=\r\nDate: )[^\r]+/, (given) => {
        const isNodes = Math.abs(Date.parse(given) - real.dateNow()) < 60_000;
        return isNodes ? new Date(iteration.settings.origin.date + iteration.clock.now).toUTCString() : given;
      });
    };
  });
}

/** Does nothing unless `server`, which has just accepted `handle`, speaks HTTP. */
export function timeRequests(iteration: Iteration, server: Native, handle: MemoryHandle): void {
  if (server.connectionsCheckingInterval === undefined) return;
  if (!patchedDateHeader) patchDateHeader();
  const { byServer } = iteration.extension(RequestTimers);
  let timer = byServer.get(server);
  if (timer === undefined) {
    const parsers = field(server, 'connections');
    if (parsers === undefined) return;
    byServer.set(server, (timer = new RequestTimer(iteration, server, parsers)));
  }
  timer.reading(ownerOf(handle)?.parser, true);
  handle.endpoint.onRead = () => timer.reading(ownerOf(handle)?.parser, false);
}
