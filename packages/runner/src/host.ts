import type { ScenarioOptions, SearchOptions, Subject } from '../../explorer/dist/index.js';
import type { Progress, TestReport } from '../../report/dist/index.js';

/** A test as its file declares it. */
export interface TestEntry {
  /** Absolute. */
  path: string;
  /** As reports spell it. */
  file: string;
  name: string;
  scenario: Omit<ScenarioOptions, 'beforeIteration' | 'afterIteration'>;
}

/** One search, as plain data that can go to another process. */
export interface Job {
  test: TestEntry;
  options: SearchOptions & { seed: number };
  args: Record<string, string>;
  output: Subject['output'];
  part: NonNullable<Subject['part']>;
}

export interface Observer {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Where tests are loaded and searched: this process, or a pool of workers. */
export interface Host {
  /** Throws a UsageError if the file cannot be loaded. */
  load(path: string): Promise<TestEntry[]>;
  search(job: Job, observer: Observer): Promise<TestReport>;
  /** Ends every process that it has started. */
  close(): Promise<void>;
}
