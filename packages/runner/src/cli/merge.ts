import { resolve } from 'node:path';
import { UsageError } from '../../../explorer/dist/index.js';
import { mergeReports, parseReport, type ReportPart } from '../../../report/dist/index.js';
import { matchFiles } from '../discovery.js';
import { readText, shownPath, statOf } from '../paths.js';
import { saveFiles } from '../run.js';
import type { ShardTest } from '../shard.js';
import type { FlagsOf } from './commands.js';
import type { Terminal } from './terminal.js';

function reportFiles(pattern: string): string[] {
  const stat = statOf(pattern);
  if (stat !== undefined && !stat.isDirectory()) return [pattern];
  const matches = stat ? matchFiles('**/*.json', resolve(pattern)) : matchFiles(pattern, process.cwd());
  return matches.length > 0 ? matches : [pattern];
}

export function run(operands: string[], flags: FlagsOf<'merge'>, terminal: Terminal): number {
  if (operands.length === 0) throw new UsageError('Give the reports to join: heddle merge <report.json>...');
  const parts: ReportPart[] = [];
  const unreadable: string[] = [];
  for (const path of operands.flatMap(reportFiles)) {
    const origin = shownPath(path);
    try {
      parts.push({ origin, report: parseReport(readText(path), origin) });
    } catch (error) {
      // The bugs of the other shards are still worth telling.
      unreadable.push((error as Error).message);
    }
  }
  for (const test of parts.flatMap(({ report }): ShardTest[] => report.tests)) {
    test.exhausted ||= test.shareExhausted === true;
    delete test.shareExhausted;
  }
  const report = mergeReports(parts);
  if (unreadable.length > 0) report.errors = [...unreadable, ...(report.errors ?? [])];

  const taken = new Set<string>();
  for (const test of report.tests) {
    if (report.errors !== undefined) test.exhausted = false;
    // The paths in a shard's report are those of its own machine.
    for (const bug of test.bugs) Object.assign(bug, { trace: undefined, files: [] });
    try {
      saveFiles(test, flags, taken);
    } catch (error) {
      if ((error as Error).name !== 'TraceError') throw error;
      (report.errors ??= []).push((error as Error).message);
    }
    terminal.test(test);
  }
  // Shards that were stopped early make no pass.
  return terminal.conclude(report) || (report.interrupted ? 3 : 0);
}
