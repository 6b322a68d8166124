import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { library } from '../../../explorer/dist/index.js';
import type { TestReport } from '../../../report/dist/index.js';
import type { MochaOptions, Runnable } from './internals.js';

/** Tells heddle/mocha that it is a second run, and where its result goes. */
const RESULT_VARIABLE = 'HEDDLE_MOCHA_RESULT';
const LONGEST_MS = 300_000;

export interface SecondResult {
  /** By each test's name. */
  states: Record<string, Runnable['state']>;
  replayed?: TestReport;
}

/** Where to write the result, if this process is a second run. Its own children are not. */
export const resultPath = process.env[RESULT_VARIABLE];
delete process.env[RESULT_VARIABLE];

function flagsOf({ require: modules = [], ui, timeout, retries, grep, invert, delay }: MochaOptions): string[] {
  const values = { ui, timeout: timeout === false ? 0 : timeout, retries, grep };
  return [
    ...['--no-config', '--no-package', '--exit', '--reporter', 'min'],
    ...modules.flatMap((name) => ['--require', name]),
    ...Object.entries(values).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}=${value}`])),
    ...(invert ? ['--invert'] : []),
    ...(delay ? ['--delay'] : []),
  ];
}

/**
 * Runs `files` plainly in a new process, where no iteration has left state behind. With a trace, it replays that and
 * stops. Gives nothing if the run did not get that far, as when a hook wants a port that this process holds.
 */
export async function secondRun(
  options: MochaOptions,
  files: string[],
  traceText?: string,
): Promise<SecondResult | undefined> {
  const folder = mkdtempSync(join(tmpdir(), 'heddle-mocha-'));
  const [result, trace] = [join(folder, 'result.json'), join(folder, 'bug.trace')];
  try {
    if (traceText !== undefined) writeFileSync(trace, traceText);
    const mocha = join(library().loadedMocha()!.path, 'cli', 'cli.js');
    const nodeFlags = process.execArgv.filter((flag) => !flag.startsWith('--inspect'));
    const child = spawn(process.execPath, [...nodeFlags, mocha, ...flagsOf(options), ...files], {
      env: {
        ...process.env,
        [RESULT_VARIABLE]: result,
        HEDDLE_REPLAY: traceText && trace,
        HEDDLE_OUT_DIR: folder,
        MOCHA_OPTIONS: undefined,
      },
      stdio: 'ignore',
      timeout: LONGEST_MS,
    });
    await new Promise((resolve, reject) => child.on('exit', resolve).on('error', reject));
    return JSON.parse(readFileSync(result, 'utf8'));
  } catch {
    return undefined;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
