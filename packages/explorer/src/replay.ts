import type { TestReport } from '../../report/dist/index.js';
import { drive, pendingRealTimers, real, type Run } from '../../runtime/dist/index.js';
import { bugReport, emptyReport, uncontrolledError } from './bug-report.js';
import { Follower } from './follower.js';
import { install } from './install.js';
import { NATURAL } from './strategies/natural.js';
import { runIteration, sessionFor, type Subject, waitFor } from './subject.js';
import { type Trace, traceText } from './trace.js';

/** For a debugger. */
export interface ReplayHooks {
  /** Called just before the step in which the trace's bug showed. */
  onLastStep?: () => void;
  /** Called at the moment at which the bug is noticed. */
  onBug?: () => void;
}

/** Runs the iteration that a trace holds. The test gets the trace's arguments. */
export function replay(subject: Subject, trace: Trace, hooks: ReplayHooks = {}): Promise<TestReport> {
  install();
  return drive(replaying({ ...subject, args: trace.args }, trace, hooks));
}

function* replaying(subject: Subject, trace: Trace, hooks: ReplayHooks): Run<TestReport> {
  const session = sessionFor(subject);
  yield* waitFor(pendingRealTimers());
  if (trace.warmUp) yield* runIteration(subject, session, trace.settings, NATURAL);

  const follow = (): Follower => {
    const follower = new Follower(trace);
    follower.onLastStep = hooks.onLastStep;
    follower.recorder.onBug = hooks.onBug;
    return follower;
  };
  const started = real.now();
  let follower = follow();
  let iteration = yield* follower.run(subject, session);
  // As in the search, something that the test's modules began as they loaded may have had to finish first.
  if (iteration.outcome === 'uncontrolled') iteration = yield* (follower = follow()).run(subject, session);

  const { step, bug, slowed } = iteration;
  const report: TestReport = {
    ...emptyReport(subject, trace.found.seed, 'replay'),
    iterations: 1,
    fairIterations: Number(trace.settings.fairFrom !== null),
    distinctSchedules: 1,
    seconds: (real.now() - started) / 1000,
    steps: { min: step, mean: step, max: step },
    stepLimitHits: Number(iteration.hitStepLimit),
    warnings: [...session.warnings],
  };
  if (iteration.outcome === 'uncontrolled') {
    return { ...report, status: 'error', error: uncontrolledError(iteration.outside.problem!, subject) };
  }
  if (follower.difference !== undefined || iteration.outcome === 'discarded') {
    const difference =
      follower.difference ?? `The replay left its trace at step ${step}: a stand-in now passes on a promise.`;
    const message = `${difference} If the code has changed since, search again.`;
    return { ...report, status: 'error', error: { kind: 'diverged', message } };
  }
  if (bug === null) {
    report.warnings.push(
      'The replay followed its trace, and the bug did not show. Other orders may still fail: search again.',
    );
    return report;
  }
  const found = bugReport({
    bug,
    recorder: follower.recorder,
    slowed,
    departures: trace.departures.length,
    found: trace.found,
  });
  const { kind, message, place } = found;
  found.traceText = traceText({ ...trace, root: undefined, bug: { kind, message, place }, steps: follower.steps });
  if (kind !== trace.bug.kind)
    report.warnings.push(
      `The trace was made for another bug: ${trace.bug.kind}, "${trace.bug.message.split('\n')[0]}".`,
    );
  return { ...report, status: 'failed', buggyIterations: 1, bugs: [found] };
}
