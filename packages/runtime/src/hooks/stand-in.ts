import type { Frame } from '../activity.js';
import { current } from '../current.js';
import { type Action, type Event, Timing } from '../event.js';
import type { Site } from '../site.js';

/**
 * After this many undelayed calls in one step, the code is taken to poll its stand-ins, and pending events get a turn.
 * The lower figure holds once something has been delayed, since the poll may be waiting for just that.
 */
const POLLING_CALLS = 10_000;
const POLLING_CALLS_WHEN_SLOWED = 200;

/** The later step at which a delayed stand-in takes effect or answers. */
class Delay implements Action {
  open!: () => void;
  readonly gate = new Promise<void>((resolve) => (this.open = resolve));

  constructor(private readonly verb: 'takes effect' | 'answers') {}

  fire(): void {
    this.open();
  }

  describe(event: Event): string {
    return `${callText(event.parent as Frame)} ${this.verb}`;
  }

  label(event: Event): string {
    return `${event.site!.name} ${this.verb}`;
  }
}

/** How the call reads in the user's code: `db.get('price')` where it is awaited directly, else `Table.get()`. */
export function callText(frame: Frame): string {
  return frame.awaitedAt?.source.user ? frame.awaitedAt.name : `${frame.site.name || 'stand-in'}()`;
}

/**
 * Whether a function returns plain values or passes on promises shows only when it runs. Each search learns that
 * afresh, so that its result does not depend on the tests before it.
 */
function natureOf(frame: Frame): Site['nature'] {
  const { site, iteration } = frame;
  if (site.learnedBy !== iteration.session) {
    site.learnedBy = iteration.session;
    site.nature = site.kind === 'plain-stand-in' ? 'plain' : 'unknown';
  }
  return site.nature;
}

function delay(frame: Frame, verb: 'takes effect' | 'answers'): void {
  const action = new Delay(verb);
  // Start and result share one latency, so the result counts from the call.
  const start = frame.hasResumed ? frame.iteration.event : null;
  current.activity = frame;
  const event = frame.iteration.post(Timing.Ready, action, 0, frame.site, start?.due);
  event.joined = true;
  frame.gate = action.gate;
}

function chooseDelay(frame: Frame, kind: 'start' | 'result', possible: boolean): boolean {
  const { iteration, site } = frame;
  if (iteration.choose(kind, possible ? 2 : 1) === 0) return false;
  site.delayedIn = iteration.serial;
  iteration.markSlow(frame);
  iteration.recorder?.held(frame, kind);
  delay(frame, kind === 'start' ? 'takes effect' : 'answers');
  return true;
}

/** A stand-in is called. Returns whether it must wait for `frame.gate` before it takes effect. */
export function holdStart(frame: Frame): boolean {
  const { iteration } = frame;
  if (iteration.settings.exact || frame.parent!.timesItsCall || frame.isLogic) return false;
  frame.isStandIn = true;
  if (iteration.polling || iteration.inlineCalls > POLLING_CALLS) return false;
  return chooseDelay(frame, 'start', natureOf(frame) === 'plain');
}

/** A stand-in has its result. Returns whether it must wait for `frame.gate` before it answers. */
export function holdResult(frame: Frame): boolean {
  const { iteration } = frame;
  if (natureOf(frame) === 'unknown') {
    frame.site.nature = 'plain';
    iteration.session.lessons++;
  }
  if (
    iteration.queue.size > 0 &&
    iteration.inlineCalls >= (iteration.slowed ? POLLING_CALLS_WHEN_SLOWED : POLLING_CALLS)
  ) {
    iteration.polling = true;
  }
  if (iteration.polling) {
    iteration.markSlow(frame);
    delay(frame, 'answers');
    return true;
  }
  if (iteration.inlineCalls <= POLLING_CALLS && chooseDelay(frame, 'result', frame.site.nature === 'plain'))
    return true;
  iteration.inlineCalls++;
  iteration.allInlineCalls++;
  iteration.recorder?.held(frame, null);
  return false;
}

/** What looked like a stand-in has passed on a promise, so it is real logic and must never have been delayed. */
export function provedLogic(frame: Frame): void {
  const { iteration, site } = frame;
  frame.isStandIn = false;
  if (natureOf(frame) !== 'logic') iteration.session.lessons++;
  site.nature = 'logic';
  if (site.delayedIn === iteration.serial) iteration.end('discarded');
}
