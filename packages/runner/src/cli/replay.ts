import { dirname, resolve } from 'node:path';
import { readTrace, testFileOf, type Trace, UsageError } from '../../../explorer/dist/index.js';
import { type Report, REPORT_VERSION, shellWord, type TestReport } from '../../../report/dist/index.js';
import { findTestFiles } from '../discovery.js';
import { exitProcess, guardedHost } from '../guard.js';
import { outputOf, saveFiles } from '../run.js';
import { muteStreams } from '../streams.js';
import type { FlagsOf } from './commands.js';
import type { Terminal } from './terminal.js';

function testFileFor(trace: Trace, tracePath: string, given: string | undefined): string {
  if (trace.command !== undefined) {
    throw new UsageError(
      'This trace comes from a test that runs in a test framework. Replay it with:\n' +
        `HEDDLE_REPLAY=${shellWord(tracePath)} ${trace.command}`,
    );
  }
  const [path, ...more] = given === undefined ? [testFileOf(trace, tracePath)] : findTestFiles([given]);
  if (more.length > 0) throw new UsageError(`${given} stands for ${more.length + 1} files, and a replay takes one.`);
  if (path !== undefined) return path;
  throw new UsageError(
    `Cannot find ${trace.file}, the test file of ${tracePath}. Name it: heddle replay FILE ${shellWord(tracePath)}`,
  );
}

export async function run(operands: string[], flags: FlagsOf<'replay'>, terminal: Terminal): Promise<number> {
  if (operands.length < 1 || operands.length > 2) {
    throw new UsageError('Give one trace, and if need be its test file: heddle replay [file] <trace>');
  }
  const [tracePath, given] = operands[0].endsWith('.trace') ? operands : operands.toReversed();
  const trace = readTrace(tracePath);
  const path = testFileFor(trace, tracePath, given);
  const quiet = flags.quiet || flags.silent;

  // The test may use relative paths, so it runs in the folder in which the search did.
  const cwd = process.cwd();
  const root = resolve(dirname(tracePath), trace.root ?? cwd);
  if (resolve(root, trace.file) === path) process.chdir(root);

  const conclude = (test?: TestReport, message?: string): number => {
    process.chdir(cwd);
    const report: Report = { version: REPORT_VERSION, tests: test ? [test] : [] };
    if (message !== undefined) report.errors = [message];
    if (test === undefined) return terminal.conclude(report);
    for (const bug of test.bugs) bug.trace = tracePath;
    if (flags.outDir !== undefined) saveFiles(test, flags, new Set());
    terminal.test(test);
    return terminal.conclude(report);
  };

  const debugging = flags.break ? (require('./debugger.js') as typeof import('./debugger.js')) : undefined;
  const hooks = debugging?.waitForDebugger(trace, flags.port, terminal);
  const host = guardedHost(({ test, message }) => exitProcess(conclude(test, message)), flags.watchdog);
  if (quiet) muteStreams();
  return conclude(await host.replay(path, trace, outputOf({ quiet }), hooks));
}
