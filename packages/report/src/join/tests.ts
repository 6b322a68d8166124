import type { BugReport, TestReport } from '../data.js';
import { placeText } from '../phrases.js';
import { unite } from '../unite.js';
import { joinCoverage } from './coverage.js';
import { joinDistinct } from './sketch.js';

const WORST_FIRST = ['failed', 'error', 'passed', 'skipped'] as const;

/** One test's results from several workers or shards, which ran at the same time. Seed and names are the first's. */
export function joinTests(parts: TestReport[]): TestReport {
  if (parts.length === 1) return parts[0];
  const ran = parts.filter((part) => part.iterations > 0);
  const sum = (of: (part: TestReport) => number): number => parts.reduce((total, part) => total + of(part), 0);
  const iterations = sum((part) => part.iterations);
  const mean = (of: (part: TestReport) => number): number =>
    sum((part) => of(part) * part.iterations) / iterations || 0;
  const { scheduleSketch, ...first } = parts[0];
  const joined: TestReport = {
    ...first,
    status: WORST_FIRST.find((status) => parts.some((part) => part.status === status))!,
    strategy: [...new Set(parts.flatMap((part) => part.strategy.split(', ')))].join(', '),
    iterations,
    fairIterations: sum((part) => part.fairIterations),
    buggyIterations: sum((part) => part.buggyIterations),
    ...joinDistinct(parts),
    novelty: mean((part) => part.novelty),
    exhausted: parts.every((part) => part.exhausted),
    seconds: Math.max(...parts.map((part) => part.seconds)),
    steps: {
      min: ran.length > 0 ? Math.min(...ran.map((part) => part.steps.min)) : 0,
      mean: mean((part) => part.steps.mean),
      max: Math.max(...parts.map((part) => part.steps.max)),
    },
    stepLimitHits: sum((part) => part.stepLimitHits),
    leftoverCuts: sum((part) => part.leftoverCuts),
    warnings: [...new Set(parts.flatMap((part) => part.warnings))],
    bugs: unite(
      parts.flatMap((part) => part.bugs),
      identityOf,
      clearer,
    ),
  };
  const error = parts.find((part) => part.error)?.error;
  if (error) joined.error = error;
  if (parts.some((part) => part.coverage)) {
    joined.coverage = parts.map((part) => part.coverage).reduce((a, b) => joinCoverage(a, b));
  }
  return joined;
}

/** Equal for two sightings of one bug, even if the values in their messages differ. */
function identityOf({ kind, stack, message }: BugReport): string[] {
  if (kind === 'deadlock' || kind === 'livelock') return [kind];
  return [kind, stack.length > 0 ? placeText(stack[0]) : message.split('\n')[0].replace(/\d+/g, '0')];
}

function clearer(a: BugReport, b: BugReport): BugReport {
  const better =
    Number(b.repeats) - Number(a.repeats) || Number(b.certain) - Number(a.certain) || a.departures - b.departures;
  return better > 0 ? b : a;
}
