/** The part of mocha that Heddle uses. It has been the same from version 9 to version 12. */

export type Done = (error?: unknown) => void;

/** A test or a hook. */
export interface Runnable {
  fn: () => unknown;
  file?: string;
  parent: Suite;
  ctx: { currentTest?: Runnable };
  pending: boolean;
  state?: 'passed' | 'failed' | 'pending';
  duration?: number;
  /** Mocha calls it with an uncaught error. */
  callback?: Done;
  run(done: Done): void;
  fullTitle(): string;
  timeout(): number;
  retries(count?: number): number;
  currentRetry(): number;
  retriedTest(): Runnable | undefined;
}

export type HookKind = 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';

export interface Suite {
  parent?: Suite;
  getHooks(kind: HookKind): Runnable[];
  eachTest(visit: (test: Runnable) => void): void;
}

export interface Runner {
  test: Runnable;
  currentRunnable: Runnable;
  hookDown(kind: HookKind, done: Done): void;
  hookUp(kind: HookKind, done: Done): void;
  runTest(done: Done): void;
  abort(): void;
  on(event: 'test end', listener: (test: Runnable) => void): void;
}

export interface MochaOptions {
  require?: string[];
  ui?: string;
  timeout?: number | string | false;
  retries?: number;
  grep?: RegExp;
  invert?: boolean;
  delay?: boolean;
  dryRun?: boolean;
  parallel?: boolean;
  isWorker?: boolean;
}

export interface Mocha {
  suite: Suite;
  files: string[];
  options: MochaOptions;
  run(done?: (failures: number) => void): Runner;
}
