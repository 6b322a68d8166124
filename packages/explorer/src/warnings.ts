import type { TestReport } from '../../report/dist/index.js';
import type { Session } from '../../runtime/dist/index.js';
import type { Statistics } from './statistics.js';
import type { Subject } from './subject.js';

/** After this many iterations without two events side by side, there are taken to be none. */
const ENOUGH_TO_TELL = 20;

export const ONE_SCHEDULE =
  'This test has only one schedule, timing aside: no two things in it were ever pending at once, so no other order ' +
  'was explored. Start the operations that may race together, as with Promise.all.';

interface Findings {
  report: TestReport;
  statistics: Statistics;
  session: Session;
  subject: Subject;
  /** The natural order had no open decision. */
  oneSchedule: boolean;
}

/** What a pass does not cover. */
export function warningsOf({ report, statistics, session, subject, oneSchedule }: Findings): string[] {
  if (report.status !== 'passed') return [];
  const { iterations, stepLimitHits, varied } = statistics;
  const warnings: string[] = [];
  if (subject.signal?.aborted)
    warnings.push(`The search was stopped after ${iterations} iteration${iterations === 1 ? '' : 's'}.`);
  if (!session.sawHooks && iterations > 0 && subject.notRewrittenWarning !== undefined)
    warnings.push(subject.notRewrittenWarning);
  // Operations that were started together, and that a lock then keeps in line, are what a passing test should show.
  const keptInLine = session.sawJoin && report.distinctSchedules > 1;
  if (oneSchedule || (varied === 0 && !keptInLine && (iterations >= ENOUGH_TO_TELL || report.exhausted))) {
    warnings.push(ONE_SCHEDULE);
  }
  if (stepLimitHits > 0) {
    warnings.push(
      `${stepLimitHits} of ${iterations} iterations were cut at the step limit, so what comes after it was not explored.`,
    );
  }
  return warnings;
}
