import { DEFAULTS } from '../../explorer/dist/index.js';
import type { Job } from './host.js';

/** Far above the seeds that people type or Heddle draws, and round, so that the run's seed shows in each share's. */
const SEED_STRIDE = 10n ** 12n;

/**
 * Share `index` of `count` of a job. The shares' iterations add up exactly, and one may have none. A share can be
 * divided again: no two parts get the same seed, even if shards differ in their number of workers.
 */
export function shareOf(job: Job, index: number, count: number): Job {
  if (count === 1) return job;
  const { options, part } = job;
  const total = budgetOf(job);
  const offset = index * part.count;
  return {
    ...job,
    part: { index: part.index + offset, count: part.count * count },
    options: {
      ...options,
      iterations: total === Infinity ? undefined : Math.floor(total / count) + Number(index < total % count),
      seed: Number(BigInt.asUintN(53, BigInt(options.seed) + BigInt(offset) * SEED_STRIDE)),
    },
  };
}

/** The most iterations that a job may run. */
export function budgetOf({ options }: Job): number {
  return options.iterations ?? (options.timeout === undefined ? DEFAULTS.iterations : Infinity);
}
