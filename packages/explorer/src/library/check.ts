import type { TestReport } from '../../../report/dist/index.js';
import { emptyReport } from '../bug-report.js';
import { DEFAULTS } from '../options.js';
import { type Call, callOf, type CheckOptions, type Test } from './call.js';
import { type Exploration, explorationOf, saveFiles } from './exploration.js';
import { failureOf } from './failure.js';
import { areFakeTimersOn } from './fake-timers.js';
import { followMocha, framework, hostTest, verifyAtEnd } from './host.js';
import { projectPath } from './host-command.js';
import { type ReplayRequest, replayRequest } from './replay-request.js';
import { installInHost, runCall, traceOption } from './run-call.js';

let request: ReplayRequest | undefined;
/** Whether a request that no call answers will fail the run. Only then may the other calls be skipped. */
let verifies = false;

/** Called as `heddle` is imported, which is before the code under test captures timers and before any test runs. */
export function prepare(): void {
  if (!areFakeTimersOn()) installInHost();
  followMocha();
  request = replayRequest();
  // Jest, Vitest and node --test run each file on its own, and only the trace's file can answer.
  const alone = framework() !== 'mocha' && (framework() !== 'node' || process.env.NODE_TEST_CONTEXT !== undefined);
  if (request === undefined || (alone && projectPath(hostTest().file ?? '') !== request.trace.file)) return;
  verifies = verifyAtEnd(request.verify.bind(request));
}

async function reportOf(call: Call, outDir: string | undefined): Promise<TestReport> {
  const { options, file, name } = call;
  let trace = options.replay === undefined ? undefined : traceOption(options.replay);
  let notice: string | undefined;
  if (request?.offer(file, name)) trace = request.trace;
  else if (request !== undefined && trace === undefined) {
    const purpose = `HEDDLE_REPLAY is for ${request.trace.file} › ${request.trace.test}`;
    if (verifies && file === request.trace.file)
      return { ...emptyReport(call), status: 'skipped', warnings: [`${purpose}, so this test was not run.`] };
    notice = `${purpose}, so this test was searched as usual.`;
  }
  const report = await runCall(call, trace);
  if (notice !== undefined) report.warnings.push(notice);
  if (outDir !== undefined) saveFiles(report, outDir, options);
  return report;
}

/** Explores the schedules of `test`, and resolves to the report whatever it says. It writes files only with `outDir`. */
export async function explore(test: Test, options: CheckOptions = {}): Promise<Exploration> {
  const call = callOf('explore()', test, options);
  return explorationOf(await reportOf(call, call.options.outDir));
}

/** Explores the schedules of `test`, and rejects with the story of the bug if it finds one. Warnings are printed. */
export async function check(test: Test, options: CheckOptions = {}): Promise<Exploration> {
  const caller = {};
  Error.captureStackTrace(caller, check);
  const call = callOf('check()', test, options);
  const report = explorationOf(await reportOf(call, call.options.outDir ?? DEFAULTS.outDir));
  if (report.status === 'failed' || report.status === 'error') throw failureOf(report, caller);
  for (const warning of report.warnings) console.warn(`Heddle: ${report.file} › ${report.name}: ${warning}`);
  return report;
}
