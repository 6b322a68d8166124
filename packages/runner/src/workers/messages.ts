import type { Progress, TestReport } from '../../../report/dist/index.js';
import type { Job, TestEntry } from '../host.js';

/** To a worker. It answers each but `stop` before it gets the next. */
export type Request =
  | { type: 'load'; path: string; mute: boolean }
  | { type: 'search'; job: Job }
  | { type: 'replay'; path: string; traceText: string }
  | { type: 'stop' };

/** From a worker. With `last`, it exits after this. */
export type Reply =
  | { type: 'progress'; progress: Progress }
  | { type: 'result'; value: TestEntry[] | TestReport; last?: boolean }
  | { type: 'refusal'; message: string; last?: boolean };
