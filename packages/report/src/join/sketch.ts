import type { TestReport } from '../data.js';

const SKETCH_SIZE = 1024;

type Distinct = Pick<TestReport, 'distinctSchedules' | 'distinctEstimated' | 'scheduleSketch'>;

/**
 * Counts the schedules of several searches, which overlap, by their K minimum values (Bar-Yossef et al., RANDOM 2002):
 * if the K-th smallest of n uniform hashes is at x of the range, n is about (K - 1) / x, with an error of 3%.
 */
export function joinDistinct(parts: Distinct[]): Distinct {
  const counts = parts.map((part) => part.distinctSchedules);
  const atLeast = Math.max(0, ...counts);
  const atMost = counts.reduce((a, b) => a + b, 0);
  if (parts.some((part) => part.distinctSchedules > 0 && part.scheduleSketch === undefined)) {
    const distinctEstimated = atLeast < atMost || parts.some((part) => part.distinctEstimated);
    return { distinctSchedules: atLeast, distinctEstimated };
  }
  const union = new Set(parts.flatMap((part) => hashesOf(part.scheduleSketch ?? '')));
  const smallest = Uint32Array.from(union).sort().slice(0, SKETCH_SIZE);
  const distinctEstimated = smallest.length === SKETCH_SIZE || atLeast > SKETCH_SIZE;
  const estimate = distinctEstimated ? ((smallest.length - 1) * 2 ** 32) / (smallest.at(-1) || 1) : smallest.length;
  return {
    distinctSchedules: Math.min(atMost, Math.max(atLeast, Math.round(estimate))),
    distinctEstimated,
    scheduleSketch: Buffer.from(smallest.buffer).toString('base64'),
  };
}

function hashesOf(sketch: string): number[] {
  const bytes = Buffer.from(sketch, 'base64');
  return Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readUInt32LE(index * 4));
}
