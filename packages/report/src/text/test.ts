import type { Report, TestReport } from '../data.js';
import { count, duration, number } from '../phrases.js';
import { statistics } from '../statistics.js';
import { coverageLines } from './coverage.js';
import { proseLines, titleLines, warningLines } from './prose.js';
import { paragraphs, type Pen, penOf, type TextStyle } from './style.js';

/** All that is printed for one test, its coverage included. It ends without a line break. */
export function testText(test: TestReport, style: TextStyle): string {
  const pen = penOf(style);
  const figures = statistics(test).flatMap((sentence) => proseLines('  ', sentence, pen).map(pen.dim));
  const warnings = test.warnings.flatMap((warning) => warningLines(warning, pen));
  // A bug that did not repeat says so itself.
  const error = test.error && test.error.kind !== 'unrepeatable' ? proseLines('  ', test.error.message, pen) : [];
  const coverage = coverageLines(test.coverage ?? [], pen);
  if (test.bugs.length === 0) {
    const title = outcomeLines(test, pen);
    return paragraphs(
      test.error ? [title, error, warnings, figures, coverage] : [[...title, ...figures], warnings, coverage],
    );
  }
  // Most runs have no bug to tell, and would spend milliseconds on loading this.
  const { bugBlocks } = require('./bug.js') as typeof import('./bug.js');
  const blocks = test.bugs.flatMap((bug) => bugBlocks(test, bug, pen));
  // The next command comes last, where the eye is when the output stops.
  blocks.splice(-1, 0, figures, coverage, error, warnings);
  return paragraphs(blocks);
}

function outcomeLines(test: TestReport, pen: Pen): string[] {
  if (test.status === 'skipped')
    return titleLines(pen.dim('-'), test, pen.dim(test.iterations > 0 ? 'stopped early' : 'skipped'), pen);
  if (test.status === 'passed') return titleLines(pen.green('✓'), test, pen.green('no bug found'), pen);
  return titleLines(pen.red('!'), test, pen.red(test.status), pen);
}

/** Closes a run: what went wrong outside any test, and the totals. */
export function summaryText(report: Report, style: TextStyle): string {
  const pen = penOf(style);
  const { tests, shard } = report;
  const sum = (of: (test: TestReport) => number): number => tests.reduce((total, test) => total + of(test), 0);
  const tally = (status: TestReport['status']): number => sum((test) => Number(test.status === status));
  const warnings = sum((test) => test.warnings.length);
  const outcomes = [
    tally('failed') > 0 && pen.red(`${number(tally('failed'))} failed`),
    tally('error') > 0 && pen.red(count(tally('error'), 'error')),
    tally('passed') > 0 && pen.green(`${number(tally('passed'))} passed`),
    tally('skipped') > 0 && `${number(tally('skipped'))} skipped`,
    warnings > 0 && pen.yellow(count(warnings, 'warning')),
  ].filter(Boolean);
  const work = `${count(
    sum((test) => test.iterations),
    'iteration',
  )} in ${duration(sum((test) => test.seconds))}`;
  const share = shard ? `, shard ${shard.index}/${shard.count}` : '';
  return paragraphs([
    (report.errors ?? []).flatMap((error) => proseLines(`${pen.red('Error')}  `, error, pen)),
    report.interrupted ? [pen.yellow('Interrupted. This is what was explored until then.')] : [],
    [
      tests.length === 0
        ? 'No test was run.'
        : `${pen.bold(count(tests.length, 'test'))}: ${outcomes.join(', ')} ${pen.dim(`(${work}${share})`)}`,
    ],
  ]);
}
