import {
  type Candidates,
  type ChoiceKind,
  type Event,
  EventHeap,
  type Random,
  real,
  type Run,
  type Scheduler,
  type Session,
  type Settings,
} from '../../runtime/dist/index.js';
import { Schedule } from './schedule.js';
import { SeenEvents } from './seen-events.js';
import { DelayBounding } from './strategies/delay-bounding.js';
import { PartialOrderSampling } from './strategies/pos.js';
import { RandomWalk } from './strategies/random.js';
import { runIteration, type Subject } from './subject.js';

const BUDGET = { iterations: 3000, steps: 1_500_000, seconds: 4 };
/** How many iterations look for the same bug elsewhere, nearer to the natural order. */
const FRESH_TRIES = 300;
/** How many schedules are tried on the generated calls that are left when one is taken out. */
const TRIES_WITHOUT_INPUT = 100;

export interface Failure {
  settings: Settings;
  decisions: number[];
}

/** A decision that is not natural. It is named by key, since leaving out another one shifts all positions. */
interface Departure {
  key: number;
  /** The choice's value. Undefined for an event that ran ahead of the natural one. */
  value?: number;
}

/** Passes decisions on, and notes the departures and the order of the picked events. */
class Observer implements Scheduler {
  readonly departures: Departure[] = [];
  readonly ranks = new Map<number, number>();
  /** The keys of the choices that have generated a call. */
  readonly inputs: number[] = [];
  decisions = 0;

  constructor(private readonly scheduler: Scheduler) {}

  pick(candidates: Candidates, step: number): Event {
    const event = this.scheduler.pick(candidates, step);
    this.decisions++;
    this.ranks.set(event.key, step);
    if (event !== candidates.natural) this.departures.push({ key: event.key });
    return event;
  }

  choose(kind: ChoiceKind, count: number, key: number, step: number): number {
    const value = this.scheduler.choose(kind, count, key, step);
    if (count > 1) this.decisions++;
    if (value !== 0) this.departures.push({ key, value });
    if (value !== 0 && kind === 'input') this.inputs.push(key);
    return value;
  }
}

/** Repeats a list of decisions, as far as they fit. */
function repeating(decisions: number[]): Scheduler {
  let position = 0;
  const seen = new SeenEvents();
  return {
    pick: (candidates) => seen.named(decisions[position++] ?? 0, candidates) ?? candidates.natural,
    choose: (_kind, count) => Math.min(decisions[position++] ?? 0, count - 1),
  };
}

/** The natural order, but for the given departures. An event gets ahead only of those that it was ahead of in `ranks`. */
function departing(departures: Departure[], ranks: Map<number, number>): Scheduler {
  const values = new Map(departures.map(({ key, value }) => [key, value]));
  const rankOf = (event: Event): number => ranks.get(event.key) ?? Infinity;
  const promoted = new EventHeap();
  return {
    pick(candidates) {
      const { fresh, natural } = candidates;
      for (const event of fresh) if (values.has(event.key)) promoted.push(event, rankOf(event));
      for (const least = rankOf(natural); promoted.firstRank() < least; promoted.drop()) {
        if (candidates.isEnabled(promoted.peek()!)) return promoted.peek()!;
      }
      return natural;
    },
    choose: (_kind, count, key) => Math.min(values.get(key) ?? 0, count - 1),
  };
}

/** The generated calls and explicit values of `fixed`, in whatever order `free` likes. */
function reordering(fixed: Scheduler, free: Scheduler): Scheduler {
  return {
    pick: (candidates, step) => free.pick(candidates, step),
    choose: (kind, ...rest) => (kind === 'input' || kind === 'value' ? fixed : free).choose(kind, ...rest),
  };
}

interface Candidate extends Failure {
  observer: Observer;
  slowed: boolean;
}

/** Looks for a plainer schedule with the same bug: first a certain one, then fewer calls and departures, then smaller values. */
export class Shrinker {
  private best: Candidate | undefined;
  private readonly schedule: Schedule;
  private iterations = 0;
  private steps = 0;
  private readonly deadline = real.now() + 1000 * BUDGET.seconds;

  constructor(
    private readonly subject: Subject,
    private readonly session: Session,
    private readonly random: Random,
    /** `Bug.identity`. */
    private readonly identity: string,
  ) {
    this.schedule = new Schedule(random);
  }

  *shrink(failure: Failure): Run<Failure> {
    if (!(yield* this.attempt(failure.settings, repeating(failure.decisions)))) return failure;
    yield* this.removeDepartures();
    const reduced = this.best;
    yield* this.lookElsewhere();
    yield* this.removeInputs();
    if (this.best !== reduced) yield* this.removeDepartures();
    yield* this.lowerValues();
    return this.best!;
  }

  private get departures(): Departure[] {
    return this.best!.observer.departures;
  }

  private get spent(): boolean {
    const overBudget = this.iterations >= BUDGET.iterations || this.steps >= BUDGET.steps || real.now() > this.deadline;
    return overBudget || this.subject.signal?.aborted === true;
  }

  /** Delta debugging: leaves out ever smaller runs of departures. */
  private *removeDepartures(): Run<void> {
    for (let size = this.departures.length; size > 0;) {
      const before = this.best;
      for (let start = 0; start < this.departures.length && !this.spent;) {
        if (!(yield* this.attemptWith(this.departures.toSpliced(start, size)))) start += size;
      }
      if (size > 1) size = Math.ceil(Math.min(size, this.departures.length) / 2);
      else if (this.best === before) return;
    }
  }

  /** Leaving out departures cannot find a schedule that has other ones, or other random values. */
  private *lookElsewhere(): Run<void> {
    const { random } = this;
    for (let tries = 0; tries < FRESH_TRIES && !this.spent && this.departures.length > 0; tries++) {
      const { settings, slowed, observer } = this.best!;
      const history = {
        picks: observer.decisions,
        decisions: random.below(2) ? observer.decisions : random.below(observer.decisions + 1),
      };
      const value = Math.min(3, this.departures.length - 1);
      const setup = { random, history, value, part: { index: 0, count: 1 } };
      const exact = slowed ? tries % 2 === 0 : settings.exact;
      const strategy = slowed && tries % 4 === 0 ? new RandomWalk(setup) : new DelayBounding(setup);
      strategy.begin();
      const entropy = random.below(2) === 0 ? settings.entropy : random.bits() >>> 1;
      yield* this.attempt({ ...settings, exact, entropy }, strategy);
    }
  }

  /** Without one of its calls a history needs another schedule, so each removal takes a small search. */
  private *removeInputs(): Run<void> {
    const { random } = this;
    for (const input of this.best!.observer.inputs) {
      const { settings, observer } = this.best!;
      const others = observer.departures.filter(({ key }) => key !== input);
      const history = { picks: observer.decisions, decisions: observer.decisions };
      const strategy = new PartialOrderSampling({ random, history, value: undefined, part: { index: 0, count: 1 } });
      for (let tries = 0; tries < TRIES_WITHOUT_INPUT && !this.spent; tries++) {
        strategy.begin();
        if (yield* this.attempt(settings, reordering(departing(others, observer.ranks), strategy))) break;
      }
    }
  }

  private *lowerValues(): Run<void> {
    for (const { key } of this.departures) {
      const valueNow = (): number => this.departures.find((departure) => departure.key === key)?.value ?? 0;
      for (let passes = 0; passes + 1 < valueNow() && !this.spent;) {
        const value = Math.floor((passes + valueNow()) / 2);
        const lowered = this.departures.map((departure) => (departure.key === key ? { key, value } : departure));
        if (!(yield* this.attemptWith(lowered))) passes = value;
      }
    }
  }

  private attemptWith(departures: Departure[]): Run<boolean> {
    return this.attempt(this.best!.settings, departing(departures, this.best!.observer.ranks));
  }

  /** Runs one schedule, and keeps it if it is the best so far. */
  private *attempt(settings: Settings, scheduler: Scheduler): Run<boolean> {
    const observer = new Observer(scheduler);
    const iteration = yield* runIteration(this.subject, this.session, settings, this.schedule.begin(observer));
    this.iterations++;
    this.steps += iteration.step + iteration.ticks / 10;
    if (iteration.bug?.identity !== this.identity) return false;
    const candidate = { settings, decisions: this.schedule.decisions, observer, slowed: iteration.slowed };
    if (this.best !== undefined && !isPlainer(candidate, this.best)) return false;
    this.best = candidate;
    return true;
  }
}

function isPlainer(a: Candidate, b: Candidate): boolean {
  const total = ({ observer }: Candidate): number => observer.departures.reduce((sum, { value = 0 }) => sum + value, 0);
  return (
    (Number(a.slowed) - Number(b.slowed) ||
      a.observer.inputs.length - b.observer.inputs.length ||
      a.observer.departures.length - b.observer.departures.length ||
      total(a) - total(b)) < 0
  );
}
