import {
  type FileOptions,
  library,
  ONE_SCHEDULE,
  real,
  type SearchOptions,
  type Trace,
} from '../../../explorer/dist/index.js';
import type { TestReport } from '../../../report/dist/index.js';
import type { Done, HookKind, Mocha, Runnable, Runner } from './internals.js';
import { Script } from './script.js';
import { resultPath, type SecondResult, secondRun } from './second-run.js';
import type { Entry } from './summary.js';
import { type Identity, Plain, verdictOf } from './verdict.js';

const { failureOf, hostCommand, projectPath, replayRequest } = library();

const HOOK_KINDS: HookKind[] = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'];

/** A pass that rests on fewer is not left unremarked. */
const FEW_ITERATIONS = 100;

const firstLine = (error: unknown): string => String((error as Error | undefined)?.message ?? error).split('\n')[0];

function notExploredReason({ error, bugs }: TestReport): string {
  if (error!.kind !== 'unrepeatable') return error!.message;
  return (
    `It passed, and then failed in a way that did not repeat: "${firstLine(bugs[0])}". ` +
    'It seems to keep state from one run to the next: create that in the test or in beforeEach.'
  );
}

/** One run of mocha. It steps in where the runner would run a test's `beforeEach` hooks, the test, and its `afterEach` hooks. */
export class SuiteRun {
  readonly entries: Entry[] = [];
  readonly result: SecondResult = { states: {} };

  private readonly names = new Map<Runnable, string>();
  private readonly plainRuns = new Map<string, Promise<SecondResult | undefined>>();
  /** What Heddle made of the running test. */
  private verdict: Plain | { error: unknown } = new Plain();
  /** Whether any test has run more often than it would without Heddle. */
  private hasRepeated = false;
  private readonly setUpFiles: string[];

  constructor(
    private readonly mocha: Mocha,
    private readonly options: SearchOptions & FileOptions,
  ) {
    const uses = new Map<string, number>();
    const testFiles = new Set<string | undefined>();
    mocha.suite.eachTest((test) => {
      const key = `${test.file}\n${test.fullTitle()}`;
      const use = (uses.get(key) ?? 0) + 1;
      uses.set(key, use);
      this.names.set(test, test.fullTitle() + (use === 1 ? '' : ` #${use}`));
      testFiles.add(test.file);
    });
    const hookFiles = HOOK_KINDS.flatMap((kind) => mocha.suite.getHooks(kind)).map((hook) => hook.file);
    this.setUpFiles = mocha.files.filter((file) => !testFiles.has(file) || hookFiles.includes(file));
  }

  attach(runner: Runner): void {
    const { hookDown, runTest, hookUp } = runner;
    runner.hookDown = (kind, done) => {
      const began = real.now();
      this.explore(runner)
        .catch((error) => ({ error }))
        .then((verdict) => {
          this.verdict = verdict;
          runner.test.duration = Math.round(real.now() - began);
          // Out of the promise, so that what mocha throws is no rejection.
          real.setImmediate(() => (verdict instanceof Plain ? hookDown.call(runner, kind, done) : done()));
        });
    };
    runner.runTest = (done) => {
      const { verdict } = this;
      if (verdict instanceof Plain) runTest.call(runner, (error) => this.afterPlain(runner.test, verdict, error, done));
      else done(verdict.error);
    };
    runner.hookUp = (kind, done) => (this.verdict instanceof Plain ? hookUp.call(runner, kind, done) : done());
    runner.on('test end', (test) => (this.result.states[this.titleOf(test)] = test.state));
  }

  private nameOf(test: Runnable): string {
    return this.names.get(test.retriedTest() ?? test) ?? test.fullTitle();
  }

  private titleOf(test: Runnable): string {
    return `${projectPath(test.file ?? '')} › ${this.nameOf(test)}`;
  }

  private filesFor({ file }: Runnable): string[] {
    return [...new Set([...this.setUpFiles, ...(file === undefined ? [] : [file])])];
  }

  private identityOf(test: Runnable): Identity {
    const { options } = this.mocha;
    const file = projectPath(test.file ?? '');
    const flags = [
      ...(options.require ?? []).filter((name) => name === 'heddle/mocha').flatMap((name) => ['--require', name]),
      ...this.setUpFiles.filter((each) => each !== test.file).flatMap((each) => ['--file', projectPath(each)]),
    ];
    return {
      file,
      name: this.nameOf(test),
      command: hostCommand('mocha', file, flags),
      replayAfresh: async (trace) => (await secondRun(options, this.filesFor(test), trace))?.replayed,
    };
  }

  private async explore(runner: Runner): Promise<Plain | { error: unknown }> {
    const { test } = runner;
    const identity = this.identityOf(test);
    const request = replayRequest();
    const trace = request?.offer(identity.file, identity.name) ? request.trace : undefined;
    if (trace === undefined && (request !== undefined || resultPath !== undefined)) return new Plain();
    // A retry follows a plain run that failed, and has that run's verdict.
    if (test.currentRetry() > 0) return this.verdict;

    const script = new Script(test);
    let stray: unknown;
    runner.currentRunnable = test;
    test.callback = (error) => (script.onUncaught ?? ((error) => (stray ??= error)))(error);
    const verdict = await verdictOf(script, identity, this.options, trace);
    if (verdict instanceof Plain) return verdict;
    if (trace !== undefined && resultPath !== undefined) {
      this.result.replayed = verdict;
      runner.abort();
    }
    // A retry would only search again, and might miss what has been found.
    test.retries(0);
    return { error: this.record(test, verdict, trace) ?? stray };
  }

  /** Returns the error with which the test fails, if it does. */
  private record(test: Runnable, report: TestReport, trace: Trace | undefined): Error | undefined {
    const { status, iterations, warnings } = report;
    const note = (outcome: Entry['outcome'], notes = warnings.filter((warning) => warning !== ONE_SCHEDULE)): void =>
      void this.entries.push({ title: this.titleOf(test), outcome, iterations, notes });
    this.hasRepeated ||= iterations > 1;
    const isShallow = iterations < Math.min(FEW_ITERATIONS, this.options.iterations ?? Infinity);
    if (
      isShallow &&
      trace === undefined &&
      status === 'passed' &&
      !report.exhausted &&
      !warnings.includes(ONE_SCHEDULE)
    )
      warnings.push(
        `Fewer than ${FEW_ITERATIONS} iterations fitted into its time. HEDDLE_TIMEOUT gives it more seconds.`,
      );
    if (trace !== undefined) note('replayed');
    else if (status === 'error') note('not explored', [notExploredReason(report)]);
    else note(status === 'failed' ? 'bug' : warnings.includes(ONE_SCHEDULE) ? 'one schedule' : 'explored');
    return status === 'failed' || (status === 'error' && trace !== undefined) ? failureOf(report) : undefined;
  }

  /** How the test fares in a process in which nothing has been explored. */
  private async stateAfresh(test: Runnable): Promise<Runnable['state']> {
    const key = test.file ?? '';
    if (!this.plainRuns.has(key)) this.plainRuns.set(key, secondRun(this.mocha.options, this.filesFor(test)));
    return (await this.plainRuns.get(key))?.states[this.titleOf(test)];
  }

  /** Heddle has run this test or others before, so the plain run may have met state that mocha alone would not leave. */
  private afterPlain(test: Runnable, { reason, failure }: Plain, error: unknown, done: Done): void {
    const failsAlike = failure !== undefined && error && firstLine(failure.error) === firstLine(error);
    const isLastTry = !error || test.currentRetry() >= test.retries();
    const note = (text: string): void =>
      void this.entries.push({ title: this.titleOf(test), outcome: 'not explored', iterations: 0, notes: [text] });
    const hadRepeated = this.hasRepeated;
    this.hasRepeated ||= reason !== undefined && !failsAlike;
    if (reason === undefined || test.pending || !isLastTry || (failsAlike && !hadRepeated)) return done(error);
    if (!error && failure === undefined) {
      note(reason);
      return done();
    }
    void this.stateAfresh(test).then((state) => {
      if (error && state === 'passed') {
        note(
          `It failed here with "${firstLine(error)}", but passes in a plain run of its file. ` +
            'It seems to depend on state that is left when tests run many times.',
        );
        error = undefined;
      } else if (!error && state === 'failed') error = failure!.error;
      else if (!error) note(reason);
      real.setImmediate(() => done(error));
    });
  }
}
