import type { BugReport, TestReport } from '../../report/dist/index.js';
import {
  type Bug,
  type OutsideWork,
  type Place,
  readLines,
  type Recorder,
  type Story,
} from '../../runtime/dist/index.js';
import type { Subject } from './subject.js';
import type { Trace } from './trace.js';

const CONTEXT_LINES = 3;
/** A minified file is one endless line. */
const LONGEST_LINE = 400;

export function emptyReport(
  { file, name, command }: Pick<Subject, 'file' | 'name' | 'command'>,
  seed = 0,
  strategy = 'portfolio',
): TestReport {
  return {
    file,
    name,
    ...(command === undefined ? {} : { command }),
    status: 'passed',
    seed,
    strategy,
    iterations: 0,
    fairIterations: 0,
    buggyIterations: 0,
    distinctSchedules: 0,
    distinctEstimated: false,
    novelty: 0,
    exhausted: false,
    seconds: 0,
    steps: { min: 0, mean: 0, max: 0 },
    stepLimitHits: 0,
    leftoverCuts: 0,
    warnings: [],
    bugs: [],
  };
}

export function uncontrolledError({ api, place, advice }: OutsideWork, subject: Subject): TestReport['error'] {
  const where = place === undefined ? `${subject.file} › ${subject.name}` : `${place.file}:${place.line}`;
  const what =
    api ?? 'something outside the test, such as a timer, a connection or a worker that was started before it';
  const noRepro = subject.command === undefined ? 'pass --no-repro' : 'set the option repro to false';
  return {
    kind: 'uncontrolled',
    message: `${where} waits on ${what}, which Heddle does not control. ${advice ?? `Mock it, or ${noRepro} to search without replay.`}`,
  };
}

export interface Sighting {
  bug: Bug;
  /** Absent if the bug could not be seen again with a recorder. */
  recorder?: Recorder;
  slowed: boolean;
  departures: number;
  found: Trace['found'];
  natural?: Story;
}

export function bugReport({ bug, recorder, slowed, departures, found, natural }: Sighting): BugReport {
  const story = recorder?.story() ?? { tasks: [{ id: 0, name: 'test' }], entries: [], waits: [], calls: [] };
  const slowCalls = recorder?.slowCalls() ?? [];
  const stuckAt = story.waits.findLast((wait) => wait.on.length === 0 && wait.place !== undefined)?.place;
  const report: BugReport = {
    kind: bug.kind,
    message: bug.message,
    place: bug.place ?? (bug.kind === 'deadlock' || bug.kind === 'livelock' ? stuckAt : undefined),
    stack: bug.stack,
    iteration: found.iteration,
    strategy: found.strategy,
    certain: !slowed,
    slow: [...new Set(slowCalls.map(({ site }) => `${site.file}:${site.line}`))],
    slowCalls: slowCalls.map(({ name, place }) => ({ name, place })),
    departures,
    repeats: true,
    files: [],
    story,
    natural,
    sources: {},
  };
  const placed = [report, ...slowCalls, ...story.entries, ...story.waits, ...story.tasks, ...(natural?.entries ?? [])];
  report.sources = excerpts([...report.stack, ...placed.flatMap(({ place }) => place ?? [])]);
  return report;
}

function excerpts(places: Place[]): BugReport['sources'] {
  const files = new Map<string, string[]>();
  const sources: BugReport['sources'] = {};
  for (const { file, line } of places) {
    if (!files.has(file)) files.set(file, readLines(file));
    const lines = files.get(file)!;
    for (let at = Math.max(1, line - CONTEXT_LINES); at <= Math.min(lines.length, line + CONTEXT_LINES); at++) {
      (sources[file] ??= {})[at] = lines[at - 1].slice(0, LONGEST_LINE);
    }
  }
  return sources;
}
