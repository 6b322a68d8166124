import {
  type Candidates,
  type ChoiceKind,
  type Event,
  type Iteration,
  Recorder,
  type Run,
  type Scheduler,
  type Session,
} from '../../runtime/dist/index.js';
import { SeenEvents } from './seen-events.js';
import { runIteration, type Subject } from './subject.js';
import type { Trace } from './trace.js';

const CHOICES: Record<ChoiceKind, [letter: string, phrase: string]> = {
  start: ['c', 'a call of a stand-in'],
  result: ['a', "a stand-in's answer"],
  lateness: ['t', 'a use of the clock'],
  random: ['r', 'a random value'],
  value: ['v', 'an explicit choice'],
  input: ['g', 'a generated call'],
  fault: ['f', 'a point at which a fault may be injected'],
  variation: ['x', 'an I/O operation'],
};
/** Of an iteration that ran to the step limit, a trace holds the labels of this many steps. */
const LABELS_WHEN_ENDLESS = 2000;
const FIRST_LABEL = 'the test starts';

function phraseOf(letter: string | undefined): string {
  return Object.values(CHOICES).find(([known]) => known === letter)?.[1] ?? 'nothing more';
}

export type Course = Pick<Trace, 'settings' | 'departures' | 'steps'>;

export function departuresOf(decisions: number[]): Trace['departures'] {
  return decisions.flatMap((decision, position) => (decision === 0 ? [] : [[position, decision] as [number, number]]));
}

/** Makes the decisions of a trace, and notices where the code no longer offers them. Past the trace's end it is natural. */
export class Follower implements Scheduler {
  readonly recorder = new Recorder();
  /** The steps as they happened this time, in the form of `Trace.steps`. */
  readonly steps = [`${FIRST_LABEL}|`];
  /** The first difference from the trace, as a sentence. */
  difference: string | undefined;
  /** The trace delays a function that has since proved to be real logic. */
  delaysLogic = false;
  /** Called just before the trace's last step. */
  onLastStep: (() => void) | undefined;

  private position = 0;
  private readonly seen = new SeenEvents();
  private nextDeparture = 0;
  private choicesInStep = 0;

  constructor(private readonly course: Course) {
    this.recorder.onStep = (event) => this.beginStep(event);
  }

  *run(subject: Subject, session: Session): Run<Iteration> {
    if (this.course.steps.length === 1) this.onLastStep?.();
    const iteration = yield* runIteration(subject, session, this.course.settings, this, this.recorder);
    const { steps } = this.course;
    if (iteration.outcome !== 'uncontrolled' && this.steps.length < steps.length) {
      this.checkChoices(undefined);
      const ending =
        iteration.bug === null ? 'the test has ended' : `the test has failed: ${iteration.bug.message.split('\n')[0]}`;
      this.differ(this.steps.length, `"${this.expected(this.steps.length)!.label}"`, ending);
    }
    if (iteration.hitStepLimit) this.steps.splice(LABELS_WHEN_ENDLESS);
    return iteration;
  }

  pick(candidates: Candidates, step: number): Event {
    const { natural } = candidates;
    const id = this.decide();
    const event = this.seen.named(id, candidates);
    if (event !== undefined) return event;
    this.checkChoices(undefined);
    this.differ(
      step,
      `"${this.expected(step)?.label ?? `event ${id}`}"`,
      `that cannot happen; next is ${natural.action.describe(natural)}`,
    );
    return natural;
  }

  choose(kind: ChoiceKind, count: number, _key: number, step: number): number {
    const [letter] = CHOICES[kind];
    this.checkChoices(letter);
    this.choicesInStep++;
    this.steps[step] += letter;
    const value = this.decide();
    if (value < count) return value;
    if (kind === 'start' || kind === 'result') {
      this.delaysLogic = true;
      return 1;
    }
    this.differ(step, `the value ${value} for ${phraseOf(letter)}`, `it has only ${count} values`);
    return 0;
  }

  private decide(): number {
    const departure = this.course.departures[this.nextDeparture];
    if (departure?.[0] !== this.position++) return 0;
    this.nextDeparture++;
    return departure[1];
  }

  private expected(step: number): { label: string; choices: string } | undefined {
    const text = this.course.steps[step];
    if (text === undefined) return undefined;
    const bar = text.lastIndexOf('|');
    return { label: text.slice(0, bar), choices: text.slice(bar + 1) };
  }

  private beginStep(event: Event): void {
    const step = this.steps.length;
    const label = event.action.label(event);
    this.checkChoices(undefined);
    const expected = this.expected(step)?.label ?? label;
    if (expected !== label) {
      const place = (event.userAwait ?? event.site)?.place ?? event.place;
      this.differ(step, `"${expected}"`, `it is "${label}"${place ? ` (${place.file}:${place.line})` : ''}`);
    }
    this.steps.push(`${label}|`);
    this.choicesInStep = 0;
    if (step === this.course.steps.length - 1) this.onLastStep?.();
  }

  /** `letter` is the running step's next choice, or undefined if the step has ended. */
  private checkChoices(letter: string | undefined): void {
    const step = this.steps.length - 1;
    const expected = this.expected(step);
    if (expected === undefined) return;
    const wanted = expected.choices[this.choicesInStep];
    // The bug cut the last step short, so code that has been fixed may go on there.
    if (wanted === letter || (wanted === undefined && step === this.course.steps.length - 1)) return;
    this.differ(step, `"${expected.label}" followed by ${phraseOf(wanted)}`, `it is followed by ${phraseOf(letter)}`);
  }

  private differ(step: number, expected: string, found: string): void {
    this.difference ??= `The replay left its trace at step ${step}: the trace has ${expected}, but now ${found}.`;
    this.recorder.iteration.end('discarded');
  }
}
