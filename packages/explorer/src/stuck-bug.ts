import type { BugReport, TestReport } from '../../report/dist/index.js';
import { Bug, type Iteration } from '../../runtime/dist/index.js';
import { bugReport } from './bug-report.js';
import { departuresOf, Follower } from './follower.js';
import { Schedule } from './schedule.js';
import type { TestContext } from './subject.js';
import { traceText } from './trace.js';

/**
 * The bug of an iteration that is stuck in synchronous code at `stack`. The process cannot run another iteration, so
 * the trace holds the decisions as they were made: neither shrunk nor confirmed.
 */
export function stuckBug(iteration: Iteration, message: string, stack: object, test: TestReport): BugReport {
  const { settings, slowed, recorder, session } = iteration;
  const scheduler = iteration['scheduler'];
  const followed = scheduler instanceof Follower ? scheduler['course'].departures : [];
  const departures = scheduler instanceof Schedule ? departuresOf(scheduler.decisions) : followed;
  const found = { seed: test.seed, iteration: test.iterations, strategy: test.strategy };
  const bug = new Bug('livelock', message, stack);
  recorder?.failed(bug);
  const report = bugReport({ bug, recorder: recorder ?? undefined, slowed, departures: departures.length, found });
  if (session.waitsForOutside) return report;
  report.traceText = traceText({
    file: test.file,
    test: test.name,
    args: (session.context as TestContext).args,
    bug: { kind: bug.kind, message, place: report.place },
    found,
    settings,
    warmUp: false,
    departures,
    steps: [],
  });
  return report;
}
