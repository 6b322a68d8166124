import type { BugReport, Entry, MachineCoverage, Place, Report, Story, TestError, TestReport, Wait } from '../data.js';
import { REPORT_VERSION } from '../data.js';
import { printable } from '../printable.js';
import { amount, arrayOf, flag, object, oneOf, optional, real, recordOf, text, whole } from './shape.js';

const place = object<Place>({ file: text, line: whole, column: real });

const story = object<Story>(
  {
    tasks: arrayOf(
      object<Story['tasks'][number]>({
        id: whole,
        name: text,
        parent: optional(whole),
        place: optional(place),
        type: optional(text),
      }),
    ),
    entries: arrayOf(
      object<Entry>({
        step: whole,
        time: real,
        task: whole,
        kind: text,
        text,
        place: optional(place),
        departure: optional(text),
        from: optional(whole),
        to: optional(whole),
        message: optional(real),
        event: optional(text),
        state: optional(text),
      }),
    ),
    omitted: optional(object({ at: whole, count: whole })),
    waits: arrayOf(object<Wait>({ task: whole, text, place: optional(place), since: whole, on: arrayOf(whole) })),
    calls: arrayOf(object({ task: whole, caller: optional(text), callee: text, place: optional(place), count: whole })),
  },
  ({ tasks, entries, waits, calls }) => {
    const used = [
      ...tasks.map((task) => task.parent),
      ...entries.flatMap(({ task, from, to }) => [task, from, to]),
      ...waits.flatMap(({ task, on }) => [task, ...on]),
      ...calls.map((call) => call.task),
    ];
    const sound =
      tasks.every(({ id }, index) => id === index) && used.every((id) => id === undefined || id < tasks.length);
    return sound ? undefined : ' names a task that it does not hold';
  },
);

const bug = object<BugReport>({
  kind: oneOf('assertion', 'exception', 'unhandled-rejection', 'deadlock', 'livelock', 'safety', 'liveness'),
  message: text,
  place: optional(place),
  stack: arrayOf(place),
  iteration: whole,
  strategy: text,
  certain: flag,
  slow: arrayOf(text),
  slowCalls: arrayOf(object({ name: text, place })),
  departures: whole,
  repeats: flag,
  trace: optional(text),
  traceText: optional(text),
  files: arrayOf(text),
  story,
  natural: optional(story),
  sources: recordOf(recordOf(text)),
});

const machine = object<MachineCoverage>({
  type: text,
  kind: oneOf('machine', 'monitor'),
  states: arrayOf(object({ name: text, count: whole })),
  events: arrayOf(object({ state: text, event: text, count: whole })),
  transitions: arrayOf(object({ from: text, event: text, to: text, count: whole })),
});

const test = object<TestReport>({
  file: text,
  name: text,
  command: optional(text),
  status: oneOf('passed', 'failed', 'error', 'skipped'),
  seed: real,
  strategy: text,
  iterations: whole,
  fairIterations: whole,
  buggyIterations: whole,
  distinctSchedules: amount,
  distinctEstimated: flag,
  scheduleSketch: optional(text),
  novelty: amount,
  exhausted: flag,
  seconds: amount,
  steps: object({ min: amount, mean: amount, max: amount }),
  stepLimitHits: whole,
  leftoverCuts: whole,
  warnings: arrayOf(text),
  error: optional(object<TestError>({ kind: text, message: text })),
  bugs: arrayOf(bug),
  coverage: optional(arrayOf(machine)),
});

const report = object<Report>({
  version: whole,
  tests: arrayOf(test),
  shard: optional(
    object<NonNullable<Report['shard']>>({ index: whole, count: whole }, ({ index, count }) =>
      index >= 1 && index <= count ? undefined : `.index should be from 1 to ${count}`,
    ),
  ),
  interrupted: optional(flag),
  errors: optional(arrayOf(text)),
});

/** Reads what `--json` printed. Whatever it throws has a message for the user, which names `origin`. */
export function parseReport(json: string, origin: string): Report {
  const refuse = (why: string): never => {
    throw new Error(printable(`${origin} ${why}`));
  };
  if (json.trim() === '') refuse('is empty. It should hold the output of heddle test --json.');
  let value: Partial<Report> | undefined;
  try {
    value = Object(JSON.parse(json.replace(/^\ufeff/, '')));
  } catch (error) {
    refuse(`is damaged, or is no JSON report: ${(error as Error).message}`);
  }
  const { version, tests } = value!;
  if (typeof version === 'number' && version > REPORT_VERSION) {
    refuse(`is a version ${version} report, and this Heddle reads version ${REPORT_VERSION}. Update Heddle.`);
  }
  if (version !== REPORT_VERSION || tests === undefined) refuse('is not a report from heddle test --json.');
  const fault = report(value);
  if (fault !== undefined) refuse(`is damaged: ${fault.slice(1)}.`);
  return value as Report;
}
