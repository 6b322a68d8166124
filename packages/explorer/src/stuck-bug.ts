import type { BugReport, TestReport } from '../../report/dist/index.js';
import { Bug, heartbeat } from '../../runtime/dist/index.js';
import { bugReport } from './bug-report.js';

/** The bug of the running iteration, which is stuck in synchronous code at `stack`. It has no trace. */
export function stuckBug(message: string, stack: object, { seed, iterations, strategy }: TestReport): BugReport {
  return bugReport({
    bug: new Bug('livelock', message, stack),
    slowed: heartbeat.iteration?.slowed ?? false,
    departures: 0,
    found: { seed, iteration: iterations, strategy },
  });
}
