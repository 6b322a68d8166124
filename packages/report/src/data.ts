import type { BugKind, MachineCoverage, Place, Story } from '../../runtime/dist/index.js';

export type { BugKind, MachineCoverage, Place, Story };
export type Entry = Story['entries'][number];
export type Wait = Story['waits'][number];

export const REPORT_VERSION = 1;

/** One run: what `--json` prints, and what every other format is made from. */
export interface Report {
  version: typeof REPORT_VERSION;
  tests: TestReport[];
  /** `index` counts from 1. */
  shard?: { index: number; count: number };
  /** The run was stopped from outside, and holds what was explored until then. */
  interrupted?: boolean;
  /** What went wrong outside any test, such as a file that did not load or a missing shard. */
  errors?: string[];
}

export interface TestReport {
  file: string;
  name: string;
  /** For a test that a test framework ran, the shell command that runs it again: `npx jest a.test.js`. */
  command?: string;
  status: 'passed' | 'failed' | 'error' | 'skipped';
  seed: number;
  strategy: string;
  iterations: number;
  fairIterations: number;
  buggyIterations: number;
  distinctSchedules: number;
  /** True if `distinctSchedules` is an estimate, as it is for very large counts and for joined reports. */
  distinctEstimated: boolean;
  /** Base64 of the up to 1024 smallest distinct schedule hashes, as a sorted Uint32Array. Lets counts be joined. */
  scheduleSketch?: string;
  /** The share of the latest iterations whose schedule was new, from 0 to 1. */
  novelty: number;
  /** True only if every schedule was run. */
  exhausted: boolean;
  /** The search alone: no loading, shrinking or reporting. */
  seconds: number;
  steps: { min: number; mean: number; max: number };
  /** Iterations that reached the step limit. */
  stepLimitHits: number;
  /** Iterations that ended while a poller or other leftover work was still running. */
  leftoverCuts: number;
  warnings: string[];
  /** Why the status is `error`. */
  error?: TestError;
  bugs: BugReport[];
  coverage?: MachineCoverage[];
}

export interface TestError {
  /** `usage` means exit code 2, the others 3. */
  kind: 'usage' | 'uncontrolled' | 'diverged' | 'unrepeatable' | 'worker';
  message: string;
}

export interface BugReport {
  kind: BugKind;
  message: string;
  /** The user's line at which it showed. */
  place?: Place;
  /** The frames of the error's stack that lie in the user's code or its dependencies, innermost first. */
  stack: Place[];
  iteration: number;
  strategy: string;
  certain: boolean;
  /** `file:line` of each stand-in or sleep that has to be slow. */
  slow: string[];
  /** The same calls, with their names. */
  slowCalls: { name: string; place: Place }[];
  /** Decisions that differ from the natural order. */
  departures: number;
  /** False if the replay did not give the same bug. */
  repeats: boolean;
  /** The path of the trace, once it is written. */
  trace?: string;
  /** The trace itself, so that a report is replayable wherever it is taken. Absent under `--no-repro`. */
  traceText?: string;
  /** The paths of the other files written for this bug. */
  files: string[];
  story: Story;
  /** The same test in the natural order, unless that is the order that fails. */
  natural?: Story;
  /** The source lines around each place in the stories: file, then line number. A missing file has none. */
  sources: Record<string, Record<number, string>>;
}

/** A search that is under way. */
export interface Progress {
  iterations: number;
  distinctSchedules: number;
  buggyIterations: number;
  seconds: number;
  /** From 0 to 1, by iterations or by time, whichever ends first. */
  done: number;
}

/** A file to be written. Its name is the test's or bug's own, followed by `suffix`. */
export interface ReportFile {
  suffix: string;
  content: string;
}
