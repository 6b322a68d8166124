import { executionAsyncResource } from 'node:async_hooks';
import { type AnyFunction, real } from '../../../runtime/dist/index.js';
import { loadedMocha } from './mocha-module.js';

export type Framework = 'jest' | 'vitest' | 'mocha' | 'node';

/** The framework's test from which Heddle is called. No framework has an API for this, so any of it may be unknown. */
export interface HostTest {
  title?: string;
  /** Absolute. */
  file?: string;
  /** Whether the framework has given up on the test, as it does at its timeout. */
  isAbandoned(): boolean;
}

interface JestTest {
  errors: unknown[];
  concurrent: boolean;
}

interface JestState {
  testPath?: string;
  currentTestName?: string;
  currentConcurrentTestName?(): string | undefined;
  currentTestIdentity?(): JestTest | undefined;
}

interface VitestTask {
  type: string;
  name: string;
  concurrent?: boolean;
  suite?: VitestTask;
  context?: { signal?: AbortSignal };
}

interface MochaRunnable {
  file?: string;
  timedOut: boolean;
  fullTitle(): string;
}

interface NodeTest {
  name: string;
  parent: NodeTest | null;
  error: unknown;
}

const globals = globalThis as {
  afterAll?: AnyFunction;
  __vitest_worker__?: { filepath?: string; current?: VitestTask };
  __vitest_index__?: { afterAll?: AnyFunction };
};

const JEST_MATCHERS = Symbol.for('$$jest-matchers-object');

function jestState(): JestState | undefined {
  const state = (globalThis as { [JEST_MATCHERS]?: { state?: JestState } })[JEST_MATCHERS]?.state;
  return state?.testPath === undefined ? undefined : state;
}

let mochaRunnable: MochaRunnable | undefined;
let followsMocha = false;

/** Call it before mocha's tests begin. It only takes note of the running one. */
export function followMocha(): void {
  const prototype = followsMocha ? undefined : loadedMocha()?.exports.Runnable?.prototype;
  if (prototype === undefined) return;
  followsMocha = true;
  const { run } = prototype;
  prototype.run = function (this: MochaRunnable, ...args: unknown[]) {
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    mochaRunnable = this;
    return run.apply(this, args);
  };
}

export function framework(): Framework {
  if (globals.__vitest_worker__ !== undefined) return 'vitest';
  if (jestState() !== undefined) return 'jest';
  return followsMocha ? 'mocha' : 'node';
}

function jestTest(): HostTest {
  const state = jestState()!;
  const circus = Object.getOwnPropertySymbols(globalThis).find((key) => key.description === 'JEST_STATE_SYMBOL');
  const running = circus && (Reflect.get(globalThis, circus)?.currentlyRunningTest as JestTest | null);
  const test = state.currentTestIdentity?.() ?? (running?.concurrent ? undefined : running);
  const errors = test?.errors.length ?? 0;
  return {
    title: state.currentConcurrentTestName?.() ?? state.currentTestName,
    file: state.testPath,
    isAbandoned: () => (test?.errors.length ?? 0) > errors,
  };
}

function vitestTest(): HostTest {
  const { filepath, current } = globals.__vitest_worker__!;
  // Among concurrent tests, `current` is just the one that started last.
  const test = current?.type === 'test' && !current.concurrent ? current : undefined;
  const titles = (task?: VitestTask): string[] => (task === undefined ? [] : [...titles(task.suite), task.name]);
  const signal = test?.context?.signal;
  return { title: titles(test).join(' '), file: filepath, isAbandoned: () => signal?.aborted === true };
}

function mochaTest(): HostTest {
  const test = mochaRunnable;
  return { title: test?.fullTitle(), file: test?.file, isAbandoned: () => test?.timedOut === true };
}

/** A test of node:test is the async resource of its own function, until that first awaits. */
function nodeTest(): HostTest {
  const resource = executionAsyncResource();
  const test = resource.constructor?.name === 'Test' ? (resource as NodeTest) : undefined;
  const titles = (each?: NodeTest | null): string[] => (each?.parent ? [...titles(each.parent), each.name] : []);
  return { title: titles(test).join(' '), file: process.argv[1], isAbandoned: () => Boolean(test?.error) };
}

export function hostTest(): HostTest {
  return { jest: jestTest, vitest: vitestTest, mocha: mochaTest, node: nodeTest }[framework()]();
}

/**
 * Has `verify` called once the tests have run, so that what it throws fails the run. Call it while the test file
 * loads. Returns false if the framework gives no way to do so.
 */
export function verifyAtEnd(verify: () => void): boolean {
  if (framework() === 'jest' || framework() === 'vitest') {
    const afterAll = globals.afterAll ?? globals.__vitest_index__?.afterAll;
    if (afterAll === undefined || hostTest().title) return false;
    try {
      afterAll(() => verify());
      return true;
    } catch {
      return false;
    }
  }
  // The exit code of one of mocha's parallel workers goes nowhere, and a sandbox's copy of `process` never exits.
  if ((process.env.MOCHA_WORKER_ID !== undefined && process.send !== undefined) || process !== real.process)
    return false;
  // Mocha sets the exit code in a listener of its own, which it adds later than this one.
  const { exit } = process;
  process.on('exit', () => {
    try {
      verify();
    } catch (error) {
      console.error((error as Error).message);
      exit(1);
    }
  });
  return true;
}
