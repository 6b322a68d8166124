import type { TestReport } from '../../../report/dist/index.js';
import { current } from '../../../runtime/dist/index.js';
import { emptyReport } from '../bug-report.js';
import { install } from '../install.js';
import { replay } from '../replay.js';
import { search } from '../search.js';
import type { Subject } from '../subject.js';
import { parseTrace, type Trace } from '../trace.js';
import { readTrace } from '../trace-file.js';
import { ONE_SCHEDULE } from '../warnings.js';
import { FAKE_TIMERS, isLoadHookOn, LATE_IMPORT, loadWarnings, notRewritten } from './advice.js';
import type { Call } from './call.js';
import { areFakeTimersOn, FakeTimerWatch, wereFakeTimersOnFirst } from './fake-timers.js';
import { FirstUse } from './first-use.js';
import { framework } from './host.js';
import { outliveJestTeardown } from './jest-teardown.js';

/** Ends a search from one of its hooks. The message is the report's error. */
class Refusal extends Error {}

const ABANDONED =
  'The test framework gave up on this test, most likely at its timeout, so the search was stopped. ' +
  'Raise that timeout, or pass fewer iterations or a shorter timeout to Heddle.';

/** Call it only while no fake timers are on, since their removal would take the shims along. */
export function installInHost(): void {
  install();
  if (framework() === 'jest') outliveJestTeardown();
}

export function traceOption(replay: string): Trace {
  return /^\s*\{|\n/.test(replay) ? parseTrace(replay, 'The text of the option "replay"') : readTrace(replay);
}

/** Runs the search of one call, or replays `trace`, and watches for what would make the result worthless. */
export async function runCall(call: Call, trace: Trace | undefined): Promise<TestReport> {
  const { options, host } = call;
  const unhooked = notRewritten(framework());
  const firstUse = new FirstUse();
  let watch: FakeTimerWatch | undefined;
  let returnsPromise = false;

  const refuseFakeTimers = (): void => {
    if (wereFakeTimersOnFirst()) throw new Refusal(FAKE_TIMERS.first);
    if (areFakeTimersOn()) throw new Refusal(FAKE_TIMERS.before(framework()));
  };
  const subject: Subject = {
    // A proxy, since the runtime asks what kind of function the test is.
    test: new Proxy(call.test, {
      apply(test, self, args) {
        firstUse.note(current.iteration!);
        watch = current.iteration!.extension(FakeTimerWatch);
        const result = Reflect.apply(test, self, args);
        watch.look();
        returnsPromise ||= typeof result?.then === 'function';
        return result;
      },
    }),
    file: call.file,
    name: call.name,
    command: call.command,
    args: options.args,
    signal: options.signal,
    notRewrittenWarning: unhooked,
    output: trace === undefined ? 'capture' : 'show',
    beforeIteration() {
      if (host.isAbandoned()) throw new Refusal(ABANDONED);
      refuseFakeTimers();
      return options.beforeIteration?.();
    },
    afterIteration() {
      const cleaning = options.afterIteration?.();
      if (!watch?.seen) return cleaning;
      return Promise.resolve(cleaning).then(() => Promise.reject(new Refusal(FAKE_TIMERS.inside)));
    },
  };
  const refused = (message: string, report = emptyReport(subject, options.seed, options.strategy)): TestReport => ({
    ...report,
    status: 'error',
    error: { kind: 'usage', message },
  });

  let report: TestReport;
  try {
    refuseFakeTimers();
    installInHost();
    report = await (trace === undefined ? search(subject, options) : replay(subject, trace));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // Nobody waits for the result of an abandoned test.
    if (error.message === ABANDONED) console.warn(`${call.file} › ${call.name}: ${ABANDONED}`);
    return refused(error.message);
  }

  if (trace === undefined) firstUse.markTraces(report);
  const hint = LATE_IMPORT[framework()];
  if (report.error?.kind === 'uncontrolled' && hint !== undefined) report.error.message += ` ${hint}`;
  report.warnings.push(...loadWarnings());
  if (!report.warnings.includes(unhooked)) return report;
  // A rewritten async function always calls a hook. Other tests may rightly call none, and yet have been explored.
  const certainly = call.test.constructor.name === 'AsyncFunction';
  if (certainly || (returnsPromise && report.warnings.includes(ONE_SCHEDULE) && !isLoadHookOn()))
    return refused(unhooked, { ...report, warnings: [] });
  if (isLoadHookOn()) report.warnings = report.warnings.filter((warning) => warning !== unhooked);
  return report;
}
