import { appendFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type FileOptions, library, type SearchOptions, UsageError } from '../../../explorer/dist/index.js';
import { loadWarnings } from '../../../rewriter/dist/index.js';
import type { Mocha } from './internals.js';
import { resultPath } from './second-run.js';
import { SuiteRun } from './suite-run.js';
import { type Entry, summaryText } from './summary.js';

const { loadedMocha, replayRequest } = library();

/** Under --parallel, the folder in which each worker leaves what it did, as lines of JSON. */
const SHARED_FOLDER = 'HEDDLE_MOCHA_FOLDER';

interface Share {
  entries: Entry[];
  /** What could not be rewritten. */
  warnings: string[];
  /** Whether HEDDLE_REPLAY has found its test. */
  answered: boolean;
}

function collectShares(folder: string): Share[] {
  const lines = readdirSync(folder).flatMap((name) => readFileSync(join(folder, name), 'utf8').trim().split('\n'));
  rmSync(folder, { recursive: true, force: true });
  return lines.map((line) => JSON.parse(line));
}

/** Prints to standard error, since a reporter's output may be meant for a program. Returns the number of failures to add. */
function conclude(shares: Share[]): number {
  const request = replayRequest();
  const entries = shares.flatMap((share) => share.entries);
  const warnings = [...new Set(shares.flatMap((share) => share.warnings))];
  if (request === undefined || entries.length > 0) process.stderr.write(`${summaryText(entries, warnings)}\n`);
  if (request === undefined || shares.some((share) => share.answered)) return 0;
  try {
    request.verify();
    return 0;
  } catch (error) {
    process.stderr.write(`  ${(error as Error).message}\n\n`);
    return 1;
  }
}

/** Makes every run of the mocha that is loading this module explore its tests. */
export function plugIntoMocha(settings: SearchOptions & FileOptions): void {
  const prototype: Mocha | undefined = loadedMocha()?.exports.prototype;
  if (prototype === undefined) throw new UsageError('heddle/mocha works inside mocha: mocha --require heddle/mocha');
  const request = replayRequest();
  const { run } = prototype;

  prototype.run = function (this: Mocha, done = () => {}) {
    if (this.options.dryRun) return run.call(this, done);
    const suiteRun = new SuiteRun(this, settings);
    const folder = this.options.parallel ? mkdtempSync(join(tmpdir(), 'heddle-mocha-')) : undefined;
    if (folder !== undefined) process.env[SHARED_FOLDER] = folder;
    const runner = run.call(this, (failures) => {
      const share: Share = {
        entries: suiteRun.entries,
        warnings: loadWarnings(),
        answered: request?.answered ?? false,
      };
      if (resultPath !== undefined) writeFileSync(resultPath, JSON.stringify(suiteRun.result));
      else if (this.options.isWorker)
        appendFileSync(join(process.env[SHARED_FOLDER]!, String(process.pid)), `${JSON.stringify(share)}\n`);
      else failures += conclude([share, ...(folder === undefined ? [] : collectShares(folder))]);
      done(failures);
    });
    suiteRun.attach(runner);
    return runner;
  };
}
