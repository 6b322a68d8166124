import type { BugReport, ReportFile, TestReport } from './data.js';
import { bugText } from './text/bug.js';
import { coverageText } from './text/coverage.js';
import { PLAIN } from './text/style.js';
import { xmlLog } from './xml/log.js';

export interface BugFileOptions {
  traceAnalysis: boolean;
  actorGraph: boolean;
  xml?: boolean;
}

/** A file has room for more of the story than a terminal. */
const FILE_ROWS = 2000;

/** The files that explain one bug. Set `bug.trace` first: they hold the replay command. */
export function bugFiles(test: TestReport, bug: BugReport, options: BugFileOptions): ReportFile[] {
  return [
    { suffix: '.txt', content: `${bugText(test, bug, PLAIN, { rows: FILE_ROWS })}\n` },
    ...(options.xml ? [{ suffix: '.xml', content: xmlLog(test, bug) }] : []),
  ];
}

/** None if the test has no coverage. */
export function coverageFiles({ coverage }: TestReport): ReportFile[] {
  if (!coverage?.length) return [];
  return [{ suffix: '.coverage.txt', content: `${coverageText(coverage, PLAIN)}\n` }];
}
