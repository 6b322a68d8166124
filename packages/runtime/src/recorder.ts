import { type Activity, Frame } from './activity.js';
import type { Bug } from './bug.js';
import { falsyValueMessage } from './call-text.js';
import { current } from './current.js';
import { EntryLog, KEPT_ENTRIES } from './entry-log.js';
import { Event, Timing } from './event.js';
import { callText } from './hooks/stand-in.js';
import type { Iteration } from './iteration.js';
import type { Site } from './site.js';
import { callerPlace, captureStack, isUserPlace, placesOf } from './stack.js';
import { innermostWaits, type Note, type RawEntry, type RawWait, StoryWriter } from './story-writer.js';
import type { Place, Story } from './story.js';

/** An iteration that never ends repeats itself, so its story keeps only this many entries at each end. */
const KEPT_WHEN_ENDLESS = 300;
/** Only so many calls get a stack, from which their tasks are named. */
const MOST_STACKS = 2000;

/**
 * Watches one iteration, to tell its story. Entries refer to activities, and their text may be a function: which task
 * an activity belongs to, and which `await` waits for it, is known only after its step.
 */
export class Recorder {
  /** Called before each step. It may end the iteration. */
  onStep: ((event: Event) => void) | undefined;
  /** Called at the moment of the bug, on its stack where it has one. */
  onBug: ((bug: Bug) => void) | undefined;

  iteration!: Iteration;

  private readonly told = new EntryLog();
  /** Each with the stack of its call, if one was taken. */
  private readonly frames = new Map<Frame, object | undefined>();
  private readonly suspendedSince = new Map<Frame, number>();
  private readonly otherWaits = new Set<RawWait>();
  private waitsAtEnd: RawWait[] | undefined;
  private readonly sleeps = new Set<Event>();
  private readonly slowCauses = new Set<Activity>();
  private readonly joins = new Set<Activity>();
  /** The frames that have ended in this step, and whether by an `await` that threw. */
  private finished = new Map<Activity | null, boolean>();
  private readonly awaitsOwnCall = new WeakSet<Frame>();
  private overtaken: Event | undefined;
  private stepEntry: RawEntry | undefined;
  private lastRunning: Activity | undefined;

  attach(iteration: Iteration): void {
    this.iteration = iteration;
  }

  /** Adds an entry at the present step. It belongs to the running activity unless `note.by` says otherwise. */
  note(note: Note): RawEntry {
    const { iteration } = this;
    const entry = { by: current.activity, ...note, step: iteration.step, time: iteration.clock.now };
    if ((iteration.outcome !== null || iteration.runsModel) && note.kind !== 'failure') return entry;
    this.told.add(entry);
    return entry;
  }

  /** Changes the entry of the running step's event, which can then say all that the step does. */
  amendStep(note: Partial<Note>): void {
    Object.assign(this.stepEntry!, note);
  }

  /** Records a wait that is no `await`, until the returned function is called. */
  waiting(wait: Omit<RawWait, 'since'>): () => void {
    const raw = { ...wait, since: this.iteration.step };
    this.otherWaits.add(raw);
    return () => this.otherWaits.delete(raw);
  }

  /** The user's line on the stack. A bundled copy of Heddle could not tell this copy's frames from the user's. */
  here(): Place | undefined {
    return callerPlace();
  }

  log(text: string): void {
    this.note({ kind: 'log', text, place: callerPlace() });
  }

  posted(event: Event): void {
    if (event.timing === Timing.Sleep) this.sleeps.add(event);
    if (event.site === null && this.told.omitted === undefined) event.place = callerPlace();
  }

  /** The pending sleeps that have not been marked slow. */
  pendingSleeps(): Event[] {
    for (const sleep of this.sleeps) if (!sleep.pending) this.sleeps.delete(sleep);
    return [...this.sleeps];
  }

  take(event: Event): void {
    const { natural } = this.iteration.queue.candidates;
    this.overtaken = event === natural ? undefined : natural;
  }

  beginStep(event: Event): void {
    this.onStep?.(event);
    const { overtaken } = this;
    this.lastRunning = event;
    this.finished = new Map();
    this.stepEntry = this.note({
      kind: 'event',
      text: event.action.describe(event),
      place: placeOfEvent(event),
      departure: overtaken && `before ${overtaken.action.describe(overtaken)}`,
      overtakes: overtaken,
    });
  }

  /** Lateness is decided when it first matters, but it is the whole step that was late, so it is told at its start. */
  lateness(ms: number): void {
    const {
      told: { entries },
      stepEntry,
      iteration,
    } = this;
    const note = { by: iteration.event!, text: `takes ${ms} ms longer`, place: stepEntry?.place, departure: 'late' };
    const entry = this.note({ kind: 'choice', ...note });
    const start = entries.lastIndexOf(stepEntry!) + 1;
    if (start === 0 || entries.at(-1) !== entry) return;
    entries.splice(start, 0, entries.pop()!);
    for (const later of entries.slice(start)) later.time = entry.time;
  }

  random(api: string, value: number, edge: number): void {
    if (this.told.omitted !== undefined && edge === 0) return;
    const stack = placesOf(captureStack());
    const place = stack.find(isUserPlace);
    const departure = [undefined, 'very low', 'very high'][edge];
    // What a dependency draws for itself is mostly ids.
    if ((place !== undefined && place === stack[0]) || departure !== undefined) {
      this.note({ kind: 'choice', text: `${api} gives ${value.toFixed(3)}`, place, departure });
    }
  }

  /** A stand-in is called, and `part` of it is held back for a later step. */
  held(frame: Frame, part: 'start' | 'result' | null): void {
    const verb = part === 'start' ? 'is called' : part === null ? 'answers at once' : 'takes effect';
    const departure = part === null ? undefined : part === 'start' ? 'takes effect late' : 'answers late';
    if (part === null && frame.hasResumed) {
      if (this.iteration.event!.parent === frame) this.stepEntry!.text += ' and answers';
      return;
    }
    if (part === 'result' && frame.hasResumed && this.stepEntry?.departure === undefined) {
      this.stepEntry!.departure = departure;
      return;
    }
    const text = (): string => `${callText(frame)} ${verb}`;
    this.note({ kind: 'call', by: frame, text, place: () => (frame.userAwait ?? frame.site).place, departure });
  }

  slow(cause: Activity): void {
    if (this.iteration.outcome === null) this.slowCauses.add(cause);
    this.sleeps.delete(cause as Event);
  }

  entered(frame: Frame): void {
    const named = frame.site.source.user && this.frames.size < MOST_STACKS;
    if (this.told.omitted === undefined) this.frames.set(frame, named ? captureStack() : undefined);
    if (frame.site.source.user) this.note({ kind: 'start', by: frame, text: 'starts', place: frame.site.place });
  }

  suspended(frame: Frame): void {
    if (frame.waitingAt!.kind === 'await') this.suspendedSince.set(frame, this.iteration.step);
    this.lastRunning = frame;
    if (frame.lastChild instanceof Frame && frame.lastChild.site.source.user) this.awaitsOwnCall.add(frame);
    else this.awaitsOwnCall.delete(frame);
  }

  resumed(frame: Frame, site: Site): void {
    const since = this.suspendedSince.get(frame);
    const joined = this.joins.delete(frame);
    const from = this.lastRunning;
    this.suspendedSince.delete(frame);
    this.lastRunning = frame;
    if (since === undefined || !site.source.user) return;
    const place = (): Place => site.place;
    if (since < this.iteration.step) {
      this.note({ kind: 'resume', by: frame, text: `resumes after ${site.name}`, place, from });
    } else if (!joined && !this.awaitsOwnCall.has(frame) && site.name.endsWith(')')) {
      // Nothing can come between within a step. But the locks that a task got at once are what explains a deadlock.
      this.note({ kind: 'resume', by: frame, text: `passes ${site.name}`, place, onlyIfStuck: true });
    }
  }

  exited(frame: Frame, awaitThrew: boolean): void {
    if (this.finished.size < KEPT_ENTRIES) this.finished.set(frame, awaitThrew);
    this.lastRunning = frame;
  }

  /** A `.then`, `.catch` or `.finally` callback runs. */
  handled(site: Site): void {
    if (site.source.user && this.iteration.step > 0)
      this.note({ kind: 'resume', text: `.${site.name}() callback runs`, place: site.place });
  }

  joined(): void {
    this.joins.add(current.activity);
  }

  failed(bug: Bug): void {
    bug.message = falsyValueMessage(bug.error) ?? bug.message;
    const waits = (this.waitsAtEnd = this.waits());
    const stuck = bug.kind === 'deadlock' || bug.kind === 'livelock';
    const by = stuck ? this.iteration.root : this.culprit(bug);
    this.note({ kind: 'failure', by, text: bug.message.split('\n')[0], place: bug.place });
    if (bug.kind === 'deadlock') bug.message += waitList(waits);
    this.onBug?.(bug);
  }

  /** The stand-ins and sleeps that were delayed, each once. */
  slowCalls(): { name: string; site: Place; place: Place }[] {
    const calls = new Map<string, { name: string; site: Place; place: Place }>();
    for (const cause of this.slowCauses) {
      if (cause.site === null) continue;
      const awaited = cause instanceof Event && cause.awaitedAt?.source.user ? cause.awaitedAt : cause.site;
      const unnamed = cause instanceof Event && awaited === cause.site;
      const name = unnamed
        ? `the ${cause.action.label(cause).replace('timer', 'sleep')}`
        : awaited.name || 'a stand-in';
      const call = { name, site: cause.site.place, place: awaited.place };
      calls.set(JSON.stringify(call), call);
    }
    return [...calls.values()];
  }

  /** `stuck` asks for the detail that explains a deadlock. */
  story(stuck = this.iteration.bug?.kind === 'deadlock'): Story {
    if (this.iteration.hitStepLimit || this.iteration.bug?.kind === 'liveness') this.told.keepEnds(KEPT_WHEN_ENDLESS);
    return new StoryWriter(this.iteration.root, this.frames).write(
      this.told.entries,
      this.told.omitted,
      this.waitsAtEnd ?? [],
      stuck,
    );
  }

  /** An error surfaces in the test's own task, or in none. It belongs to the frame that was running its line. */
  private culprit(bug: Bug): Activity {
    const { place } = bug;
    if (place === undefined || !current.activity.passesOn) return current.activity;
    const suspects = [...this.finished].flatMap(([frame, passedOn]) => {
      const { site } = frame as Frame;
      return !passedOn && site.line <= place.line && site.place.file === place.file ? [frame as Frame] : [];
    });
    const thrower = suspects.findLast(({ parent }) => parent === this.iteration.root || this.finished.get(parent));
    return thrower ?? suspects.at(-1) ?? current.activity;
  }

  private waits(): RawWait[] {
    const frames = [...this.suspendedSince.keys()].filter((frame) => !frame.scope?.crashed);
    const awaits = frames.map((frame): RawWait => {
      const site = frame.waitingAt!;
      const since = this.suspendedSince.get(frame)!;
      return {
        by: frame,
        text: site.name,
        place: site.place,
        since,
        user: site.source.user,
        joins: this.joins.has(frame),
      };
    });
    return [...awaits, ...this.otherWaits];
  }
}

function placeOfEvent(event: Event): Place | undefined {
  const own = event.site?.source.user ? event.site : null;
  const awaited = event.parent instanceof Frame && event.site === event.parent.site ? event.userAwait : event.awaitedAt;
  if (awaited?.source.user) return awaited.place;
  return own?.place ?? event.place ?? (event.userAwait ?? event.site)?.place;
}

/** The waits that are no mere waiting for other tasks, without folders, so that the text survives a move. */
function waitList(waits: RawWait[]): string {
  const telling = innermostWaits(waits).filter((wait) => !wait.joins);
  const texts = telling.map(({ text, place }) =>
    place ? `${text} (${place.file.split('/').at(-1)}:${place.line})` : text,
  );
  const distinct = [...new Set(texts)];
  if (distinct.length === 0) return '';
  return `. It waits for ${distinct.slice(0, 3).join(', ')}${distinct.length > 3 ? ' and more' : ''}`;
}
