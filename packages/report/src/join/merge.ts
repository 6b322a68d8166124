import { type Report, REPORT_VERSION, type TestReport } from '../data.js';
import { list, testTitle } from '../phrases.js';
import { groupsOf, unite } from '../unite.js';
import { joinTests } from './tests.js';

export interface ReportPart {
  /** Where it was read from, for messages. */
  origin: string;
  report: Report;
}

const NAMED_SHARDS = 20;

/** Joins the reports of shards, or of separate runs. One that is given twice counts once. */
export function mergeReports(given: ReportPart[]): Report {
  const errors: string[] = [];
  const parts = unite(
    given,
    ({ report }) => (report.shard ? [report.shard.index, report.shard.count] : report),
    (first, again) => {
      const { shard } = first.report;
      const what = shard ? `Shard ${shard.index}/${shard.count}` : 'A report';
      errors.push(`${what} is repeated: it is in ${first.origin} and in ${again.origin}. Only the first is counted.`);
      return first;
    },
  ).sort((a, b) => (a.report.shard?.index ?? 0) - (b.report.shard?.index ?? 0));

  const tests = groupsOf(
    parts.flatMap(({ report }) => report.tests),
    keyOf,
  );
  const merged: Report = { version: REPORT_VERSION, tests: tests.map(joinTests) };
  errors.push(...shardErrors(parts, merged.tests));
  errors.push(...parts.flatMap(({ origin, report }) => (report.errors ?? []).map((error) => `${origin}: ${error}`)));
  if (parts.some(({ report }) => report.interrupted)) merged.interrupted = true;
  if (errors.length > 0) merged.errors = errors;
  return merged;
}

function keyOf({ file, name }: TestReport): string {
  return JSON.stringify([file, name]);
}

function shardErrors(parts: ReportPart[], tests: TestReport[]): string[] {
  const first = parts.find(({ report }) => report.shard);
  if (first === undefined) return [];
  const { count } = first.report.shard!;
  const errors: string[] = [];
  const present = new Set<number>();
  for (const { origin, report } of parts) {
    const { shard } = report;
    if (shard?.count !== count) {
      const what = shard ? `shard ${shard.index}/${shard.count}` : 'not a shard';
      errors.push(`${origin} is ${what}, but ${first.origin} is one of ${count} shards. They are not from one run.`);
      continue;
    }
    present.add(shard.index);
    const held = new Set(report.tests.map(keyOf));
    const lacking = tests.filter((test) => !held.has(keyOf(test)));
    if (lacking.length > 0 && !report.interrupted) {
      const others = lacking.length > 1 ? ` and ${lacking.length - 1} more` : '';
      errors.push(`Shard ${shard.index}/${count} (${origin}) has no result for ${testTitle(lacking[0])}${others}.`);
    }
  }
  const missing: string[] = [];
  for (let index = 1; index <= count && missing.length < NAMED_SHARDS; index++) {
    if (!present.has(index)) missing.push(`${index}/${count}`);
  }
  const unnamed = count - present.size - missing.length;
  if (unnamed > 0) missing.push(`${unnamed} more`);
  if (missing.length === 1) errors.push(`Shard ${missing[0]} is missing.`);
  if (missing.length > 1) errors.push(`Shards ${list(missing)} are missing.`);
  return errors;
}
