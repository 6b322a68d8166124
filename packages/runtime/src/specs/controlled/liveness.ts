import type { Activity } from '../../activity.js';
import { stepOfDistantTimer } from '../../ending.js';
import type { Event } from '../../event.js';
import type { Extension } from '../../extension.js';
import type { Iteration } from '../../iteration.js';
import { within } from './turn.js';

/** What kept running is read off this many of the last steps. */
const RECENT_STEPS = 64;
const MOST_NAMED = 3;
/** A chain of this many events with no timer in it is taken to be a busy wait. */
const SPINNING_DEPTH = 100;

/** Something that must happen in the end. */
export interface Obligation {
  /** It lapses if this activity crashes. */
  readonly by: Activity;
  /** The stack of the call that incurred it. */
  readonly where: object;
  /** The start of the bug's message, which " since step N" continues. */
  describe(): string;
}

/** When an obligation was incurred. */
interface Since {
  step: number;
  fairSteps: number;
}

/** The open obligations of one iteration, from `eventually` and from hot monitors. */
export class Liveness implements Extension {
  /** Oldest first. */
  private readonly open = new Map<Obligation, Since>();
  /** Those of them that keep the iteration from ending. */
  private readonly holding = new Set<Obligation>();
  private readonly recent: Event[] = [];
  /** How many steps have incurred one since the test settled, and the last that did. */
  private lateSteps = 0;
  private lastLateStep = -1;
  /** How many steps have counted towards the threshold, and the last that was considered. */
  private fairSteps = 0;
  private lastStep = -1;
  /** Nothing is overdue before this step, since a distant timer is still to fire. */
  private patientUntil = 0;

  constructor(private readonly iteration: Iteration) {}

  incur(obligation: Obligation): void {
    const { settled, step, settings } = this.iteration;
    if (settled && step !== this.lastLateStep) {
      this.lastLateStep = step;
      this.lateSteps++;
    }
    this.open.set(obligation, { step, fairSteps: this.fairSteps });
    // A poller that is left running may incur a new one in every round, and must not hold the iteration for ever.
    if (this.lateSteps <= settings.drain) this.holding.add(obligation);
  }

  discharge(obligation: Obligation): void {
    this.open.delete(obligation);
    this.holding.delete(obligation);
  }

  fail({ by, where }: Obligation, message: string): void {
    within(by, () => this.iteration.fail('liveness', message, where));
  }

  holdsOpen(): boolean {
    for (const obligation of this.holding) {
      if (!obligation.by.scope?.crashed) return true;
      this.discharge(obligation);
    }
    return false;
  }

  betweenSteps(): void {
    const { event, step, settings } = this.iteration;
    if (this.open.size === 0 || event === null || step === this.lastStep) return;
    this.lastStep = step;
    this.recent[step % RECENT_STEPS] = event;
    if (!this.isFair(event) || ++this.fairSteps < settings.livenessThreshold) return;
    const oldest = this.oldest();
    if (oldest === undefined || this.fairSteps - oldest[1].fairSteps < settings.livenessThreshold) return;
    if (step >= this.patientUntil) this.patientUntil = stepOfDistantTimer(this.iteration) ?? 0;
    if (step < this.patientUntil) return;
    const steps = count(settings.livenessThreshold);
    this.overdue(
      oldest,
      `through ${steps} fair steps.${this.running()}\nIf it needs more steps, raise --liveness-threshold.`,
    );
  }

  onQuiet(): void {
    // Otherwise a deadlock comes next, unless something outside wakes the test.
    if (this.iteration.settled && this.iteration.queue.size === 0 && !this.holdsOpen()) this.onDeadlock();
  }

  onDeadlock(): void {
    const oldest = this.oldest();
    if (oldest !== undefined) this.overdue(oldest, 'and nothing is left to run.');
  }

  onStepLimit(): void {
    const { settled, step } = this.iteration;
    const oldest = this.oldest();
    // One that came late is not why the test has not ended.
    if (oldest === undefined || (oldest[1].step > step / 2 && !(settled && this.holdsOpen()))) return;
    this.overdue(oldest, `and the iteration is at its limit in step ${count(step)}.${this.running()}`);
  }

  /** A busy wait hardly moves the virtual clock, so its steps are unfair to a pending timer. */
  private isFair(event: Event): boolean {
    const { settings, step, queue, runsModel } = this.iteration;
    if (settings.fairFrom === null || step <= settings.fairFrom || runsModel) return false;
    return event.depth <= SPINNING_DEPTH || queue.firstTimed() === undefined;
  }

  private oldest(): [Obligation, Since] | undefined {
    for (const entry of this.open) {
      if (!entry[0].by.scope?.crashed) return entry;
      this.discharge(entry[0]);
    }
    return undefined;
  }

  private overdue([obligation, since]: [Obligation, Since], ending: string): void {
    this.fail(obligation, `${obligation.describe()} since step ${count(since.step)}, ${ending}`);
  }

  /** A further line that names the commonest of the recent events. It has no folders, so that it survives a move. */
  private running(): string {
    const counts = new Map<string, number>();
    for (const event of this.recent.filter(Boolean)) {
      const site = event.userAwait ?? event.site;
      const place = site?.place ?? event.place;
      const what = site?.kind === 'await' ? site.name : event.action.label(event);
      const text = place === undefined ? what : `${what} (${place.file.split('/').at(-1)}:${place.line})`;
      counts.set(text, (counts.get(text) ?? 0) + 1);
    }
    const names = [...counts].sort((a, b) => b[1] - a[1]).map(([text]) => text);
    if (names.length === 0) return '';
    return `\nWhat kept running: ${names.slice(0, MOST_NAMED).join(', ')}${names.length > MOST_NAMED ? ' and more' : ''}.`;
  }
}

function count(steps: number): string {
  return steps.toLocaleString('en-US');
}
