import { constants } from 'node:os';
import { findConfig, readConfig } from '../config.js';
import { exitProcess, guardedHost } from '../guard.js';
import type { Host } from '../host.js';
import { LAUNCH_OPTIONS, pickOptions } from '../options.js';
import { planOf } from '../plan.js';
import { Run } from '../run.js';
import { muteStreams } from '../streams.js';
import type { FlagsOf } from './commands.js';
import type { Terminal } from './terminal.js';

/** `npm run` passes on a Ctrl-C that the terminal has sent already, so a signal this soon after another is the same. */
const SAME_SIGNAL_MS = 500;

export async function run(operands: string[], flags: FlagsOf<'test'>, terminal: Terminal): Promise<number> {
  const config = flags.config === undefined ? findConfig() : readConfig(flags.config);
  terminal.options = { junit: config?.test.junit, ...flags };
  const given = pickOptions(flags, LAUNCH_OPTIONS);
  const plan = planOf(operands, flags.silent ? { ...given, quiet: true, verbose: false } : given, config);
  const options = { ...plan.defaults, ...plan.options };
  const { parallel = 1, watchdog, quiet, verbose } = options;

  const interruption = new AbortController();
  const testRun = new Run(plan, {
    signal: interruption.signal,
    onNote: (note) => terminal.note(note),
    onProgress: verbose ? undefined : (progress) => terminal.progress(progress),
    onTest: (test) => terminal.test(test),
  });
  const { report } = testRun;
  const conclude = (): number => {
    // Each test shows its own seed, which is the run's unless this is a shard.
    const code = terminal.conclude(report, report.shard && `\nThe seed of the run is ${report.seed}.`);
    return code === 0 && report.interrupted ? 128 + constants.signals[interruption.signal.reason as 'SIGINT'] : code;
  };

  let firstSignal = 0;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      firstSignal ||= process.uptime();
      interruption.abort(signal);
      if (1000 * (process.uptime() - firstSignal) < SAME_SIGNAL_MS) return;
      testRun.end();
      exitProcess(conclude());
    });
  }

  let host: Host;
  if (parallel > 1) {
    const { WorkerPool } = require('../workers/pool.js') as typeof import('../workers/pool.js');
    host = new WorkerPool(options, { stdout: flags.json ? 2 : 1 });
  } else {
    host = guardedHost(({ test, message }) => {
      testRun.end(test);
      if (message !== undefined && !report.interrupted) report.errors = [message];
      exitProcess(conclude());
    }, watchdog);
    if (quiet) muteStreams();
  }
  await testRun.execute(host).finally(() => host.close());
  return conclude();
}
