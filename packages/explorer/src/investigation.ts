import type { BugReport } from '../../report/dist/index.js';
import {
  type Bug,
  type Iteration,
  type Random,
  Recorder,
  type Run,
  type Session,
  type Settings,
  type Story,
} from '../../runtime/dist/index.js';
import { bugReport } from './bug-report.js';
import { departuresOf, Follower } from './follower.js';
import { type Failure, Shrinker } from './shrink.js';
import { NATURAL } from './strategies/natural.js';
import { runIteration, type Subject, waitFor } from './subject.js';
import { type Trace, traceText } from './trace.js';

const LEAST_TRIAL_STEPS = 300;

export interface Case {
  subject: Subject;
  session: Session;
  random: Random;
  /** The failing iteration, and its decisions. */
  iteration: Iteration;
  decisions: number[];
  found: Trace['found'];
  /** The settings of the first iteration, if it passed. */
  passing: Settings | undefined;
  /** The most steps in one passing iteration. */
  longestPassing: number;
  shrink: boolean;
}

/** Shrinks a failure, replays it for its story, and checks that it repeats. Gives nothing if it proves a false alarm. */
export function* investigate(given: Case): Run<BugReport | undefined> {
  const { subject, session, iteration, found, passing } = given;
  const bug = iteration.bug!;
  const { identity } = bug;

  // If the natural order passed once and no longer does, iterations are not independent, and no replay here proves anything.
  const independent = passing === undefined || (yield* runIteration(subject, session, passing, NATURAL)).bug === null;

  const original: Failure = { settings: iteration.settings, decisions: given.decisions };
  const failures = independent ? [original] : [];
  if (independent && given.shrink && given.decisions.some((decision) => decision !== 0))
    failures.unshift(yield* shrunk(given, original));

  for (const failure of new Set(failures)) {
    const departures = departuresOf(failure.decisions);
    const follower = new Follower({ settings: failure.settings, departures, steps: [] });
    const again = yield* follower.run(subject, session);
    if (follower.delaysLogic) return undefined;
    if (again.bug?.identity !== identity) continue;
    const { recorder } = follower;
    const report = bugReport({
      bug: again.bug,
      recorder,
      slowed: again.slowed,
      departures: departures.length,
      found,
      natural: departures.length === 0 ? undefined : yield* naturalStory(given, failure.settings),
    });
    const trace = { ...traceOf(given, report, failure), steps: follower.steps };
    for (const warmUp of found.iteration > 1 ? [false, true] : [false]) {
      report.traceText = traceText({ ...trace, warmUp });
      if (subject.replayAfresh === undefined) return report;
      const fresh = yield* waitFor(subject.replayAfresh(report.traceText));
      if (fresh === undefined || fresh.bugs[0]?.kind === bug.kind) return report;
      // Only set-up on first use is forgiven. A bug that needs what an earlier iteration left behind is none.
      if (fresh.error?.kind !== 'diverged') break;
    }
    return { ...report, traceText: traceText(trace), repeats: false };
  }
  return yield* unconfirmed(given, bug, original);
}

/** The natural order with the failure's random values, so that the two stories differ only by the departures. */
function* naturalStory({ subject, session, iteration }: Case, settings: Settings): Run<Story | undefined> {
  const { outcome, recorder } = yield* runIteration(subject, session, settings, NATURAL, new Recorder());
  return outcome === 'passed' || outcome === 'cut' ? recorder!.story(iteration.bug!.kind === 'deadlock') : undefined;
}

function* shrunk(given: Case, { settings, decisions }: Failure): Run<Failure> {
  const { subject, session, random, iteration, longestPassing } = given;
  // Each try at an endless test would run to the step limit, so tries get a low one. The replay then has the real one.
  const low = iteration.hitStepLimit ? Math.max(LEAST_TRIAL_STEPS, 10 * longestPassing) : Infinity;
  const trial = { settings: { ...settings, maxSteps: Math.min(settings.maxSteps, low) }, decisions };
  const best = yield* new Shrinker(subject, session, random, iteration.bug!.identity).shrink(trial);
  return { settings: { ...best.settings, maxSteps: settings.maxSteps }, decisions: best.decisions };
}

/** The bug did not repeat in this process. It may have spoiled a module's state itself, and so repeat in a fresh one. */
function* unconfirmed(given: Case, bug: Bug, failure: Failure): Run<BugReport> {
  const departures = departuresOf(failure.decisions).length;
  const report = bugReport({ bug, slowed: given.iteration.slowed, departures, found: given.found });
  report.traceText = traceText(traceOf(given, report, failure));
  const fresh = (yield* waitFor(given.subject.replayAfresh?.(report.traceText)))?.bugs[0];
  const same = fresh?.kind === bug.kind && (bug.place === undefined || fresh.place?.line === bug.place.line);
  return same ? { ...fresh, trace: undefined, files: [] } : { ...report, repeats: false };
}

function traceOf(
  { subject, found }: Case,
  { kind, message, place }: BugReport,
  { settings, decisions }: Failure,
): Trace {
  return {
    file: subject.file,
    test: subject.name,
    command: subject.command,
    args: subject.args ?? {},
    bug: { kind, message, place },
    found,
    settings,
    warmUp: false,
    departures: departuresOf(decisions),
    steps: [],
  };
}
