import type { BugReport, ReportFile, TestReport } from './data.js';
import { actorGraph } from './graph/actors.js';
import { callGraph } from './graph/calls.js';
import { coverageGraph } from './graph/coverage.js';
import { dgml } from './graph/dgml.js';
import type { Graph } from './graph/graph.js';
import { svgDocument } from './graph/svg.js';
import { htmlPage } from './html/page.js';
import { testTitle } from './phrases.js';
import { bugBlocks } from './text/bug.js';
import { coverageLines } from './text/coverage.js';
import { paragraphs, penOf, PLAIN } from './text/style.js';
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
    { suffix: '.txt', content: `${paragraphs(bugBlocks(test, bug, penOf(PLAIN), FILE_ROWS))}\n` },
    { suffix: '.html', content: htmlPage(test, bug) },
    ...(options.traceAnalysis ? graphFiles('', callGraph(testTitle(test), bug)) : []),
    ...(options.actorGraph ? graphFiles('.actors', actorGraph(testTitle(test), bug)) : []),
    ...(options.xml ? [{ suffix: '.xml', content: xmlLog(test, bug) }] : []),
  ];
}

/** None if the test has no coverage. */
export function coverageFiles(test: TestReport): ReportFile[] {
  if (!test.coverage?.length) return [];
  return [
    { suffix: '.coverage.txt', content: `${paragraphs([coverageLines(test.coverage, penOf(PLAIN))])}\n` },
    ...graphFiles('.coverage', coverageGraph(testTitle(test), test.coverage)),
  ];
}

function graphFiles(prefix: string, graph: Graph): ReportFile[] {
  return [
    { suffix: `${prefix}.dgml`, content: dgml(graph) },
    { suffix: `${prefix}.svg`, content: svgDocument(graph) },
  ];
}
