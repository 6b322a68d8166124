/** The watchdog's thread. While the main thread's event loop stands still, it has the inspector interrupt that thread. */
import { workerData } from 'node:worker_threads';

export interface ThreadData {
  /** The main thread's event loop changes its one element. */
  pulse: Int32Array;
  periodMs: number;
  /** What to evaluate on the main thread. */
  expression: string;
}

/** Named as the hook that `module.register` calls, so that this can run on Node's loader thread. */
export function initialize({ pulse, periodMs, expression }: ThreadData): void {
  let lastPulse = 0;
  let silentPeriods = 0;
  const timer = setInterval(() => {
    const now = Atomics.load(pulse, 0);
    silentPeriods = now === lastPulse ? silentPeriods + 1 : 0;
    lastPulse = now;
    if (silentPeriods < 2) return;
    const { Session } = require('node:inspector') as typeof import('node:inspector');
    const session = new Session();
    session.connectToMainThread();
    session.post('Runtime.evaluate', { expression });
    session.disconnect();
  }, periodMs);
  // The loader thread has to run dry for Node to notice a hook that never settles.
  if (require.main !== module) timer.unref();
}

if (require.main === module) initialize(workerData as ThreadData);
