import { emptyReport, real } from '../../explorer/dist/index.js';
import type { Progress, TestReport } from '../../report/dist/index.js';
import type { Job } from './host.js';

/** How long work that was told to stop may take to do so. */
const GRACE_MS = 3000;

/** The report of a search that gave none itself: it holds the figures that were last heard of. */
export function unfinishedReport({ test, options }: Job, progress?: Progress): TestReport {
  const { iterations = 0, buggyIterations = 0, distinctSchedules = 0, seconds = 0 } = progress ?? {};
  const figures = { iterations, buggyIterations, distinctSchedules, seconds };
  return { ...emptyReport(test, options.seed, options.strategy), status: 'skipped', ...figures };
}

/** Waits for `work`, but once `signal` is aborted only for a moment more. Gives undefined if it stopped waiting. */
export async function unlessOverdue<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  let giveUp!: () => void;
  const overdue = new Promise<undefined>((resolve) => {
    giveUp = () => (timer = real.setTimeout(() => resolve(undefined), GRACE_MS));
  });
  if (signal?.aborted) giveUp();
  signal?.addEventListener('abort', giveUp);
  try {
    return await Promise.race([work, overdue]);
  } finally {
    signal?.removeEventListener('abort', giveUp);
    real.clearTimeout(timer);
  }
}
