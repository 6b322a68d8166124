import {
  type AnyFunction,
  current,
  type Extension,
  type Iteration,
  mainGlobal,
  patchForNow,
  real,
} from '../../../runtime/dist/index.js';
import { shared, subscribe } from '../shared.js';
import { backgroundTimer } from './virtual-timer.js';

/**
 * undici, which is Node's `fetch`, counts its timeouts in the ticks of one timer that it keeps for the life of the
 * process. Whether that timer is running depends on earlier requests, which must not show in a schedule. So Heddle
 * stands in for it, and ticks from an iteration's first request on.
 */
const TICK_MS = 499;

const state = shared('fetchTimers', () => ({ tickers: new Set<Ticker>(), virtual: false }));

class Ticker {
  /** Whether undici has timeouts to count. */
  wanted = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onTick: () => void) {
    state.tickers.add(this);
    this.refresh();
  }

  refresh(): void {
    this.wanted = true;
    this.timer ??= real
      .setTimeout(() => {
        this.timer = undefined;
        if (!state.virtual) this.tick();
        else if (this.wanted) this.refresh();
      }, TICK_MS)
      .unref();
  }

  unref(): void {}

  tick(): void {
    if (!this.wanted) return;
    this.wanted = false;
    this.onTick();
  }
}

class VirtualTicks implements Extension {
  private armed = false;

  constructor(private readonly iteration: Iteration) {
    state.virtual = true;
  }

  arm(): void {
    if (this.armed || this.iteration.outcome !== null) return;
    this.armed = true;
    backgroundTimer(() => {
      this.armed = false;
      for (const ticker of state.tickers) ticker.tick();
      if ([...state.tickers].some((ticker) => ticker.wanted)) this.arm();
    }, TICK_MS);
  }

  dispose(): void {
    state.virtual = false;
  }
}

/** undici first sets its timer just after it has announced a connection. */
function catchTimer(): void {
  const undo = [...new Set([mainGlobal, globalThis])].map((global) =>
    patchForNow(global, 'setTimeout', (set: AnyFunction) => (...args: [() => void, number]) => {
      return args[1] === TICK_MS && args[0].name === 'onTick' ? new Ticker(args[0]) : set(...args);
    }),
  );
  undos.push(...undo);
  queueMicrotask(() => undos.splice(0).forEach((each) => each()));
}

const undos: (() => void)[] = [];

export function takeOverFetchTimers(): void {
  subscribe('undici:client:beforeConnect', () => undos.length === 0 && catchTimer());
  for (const name of ['undici:request:create', 'undici:client:sendHeaders']) {
    subscribe(name, () => current.iteration?.extension(VirtualTicks).arm());
  }
}
