import { UsageError } from '../../explorer/dist/index.js';
import type { Report, TestReport } from '../../report/dist/index.js';

export type Shard = NonNullable<Report['shard']>;

/** Under `dfs` a shard runs only its part of the schedules, so only a merge of all shards may call a test exhausted. */
export type ShardTest = TestReport & { shareExhausted?: boolean };

/** `first` is the index of the first job. Kubernetes and GitHub set no count, and GitHub no index, so Heddle has its own. */
const SYSTEMS = [
  { index: 'HEDDLE_SHARD_INDEX', count: 'HEDDLE_SHARD_COUNT', first: 0 },
  { index: 'JOB_COMPLETION_INDEX', count: 'HEDDLE_SHARD_COUNT', first: 0 },
  { index: 'CI_NODE_INDEX', count: 'CI_NODE_TOTAL', first: 1 },
  { index: 'CIRCLE_NODE_INDEX', count: 'CIRCLE_NODE_TOTAL', first: 0 },
  { index: 'BUILDKITE_PARALLEL_JOB', count: 'BUILDKITE_PARALLEL_JOB_COUNT', first: 0 },
  { index: 'SYSTEM_JOBPOSITIONINPHASE', count: 'SYSTEM_TOTALJOBSINPHASE', first: 1 },
];

function checked(index: string, count: string, first: number): Shard | undefined {
  if (![index, count].every((text) => /^\s*\d{1,9}\s*$/.test(text))) return undefined;
  const shard = { index: Number(index) - first + 1, count: Number(count) };
  return shard.index >= 1 && shard.index <= shard.count ? shard : undefined;
}

function shardFromEnvironment(env: NodeJS.ProcessEnv): Shard {
  const system = SYSTEMS.find(({ index }) => env[index]);
  if (system === undefined) {
    const halfSet = SYSTEMS.filter(({ count }) => env[count]);
    const names = (halfSet.length > 0 ? halfSet : SYSTEMS).map(({ index }) => index).join(', ');
    throw new UsageError(
      `--shard auto needs this job's index, but none of these variables is set: ${names}. ` +
        'On GitHub Actions, set HEDDLE_SHARD_INDEX to strategy.job-index and HEDDLE_SHARD_COUNT to strategy.job-total.',
    );
  }
  const { index, count, first } = system;
  if (!env[count]) {
    throw new UsageError(`--shard auto found ${index}, but ${count} is not set. Set it to the number of jobs.`);
  }
  const shard = checked(env[index]!, env[count], first);
  if (shard !== undefined) return shard;
  throw new UsageError(
    `--shard auto found ${index}=${env[index]} and ${count}=${env[count]}. ` +
      `They must be whole numbers: the job's index, counted from ${first}, and the number of jobs.`,
  );
}

/** Reads the value of `--shard`. */
export function parseShard(text: string, env = process.env): Shard {
  if (text === 'auto') return shardFromEnvironment(env);
  const [index, count = '', ...rest] = text.split('/');
  const shard = rest.length === 0 ? checked(index, count, 1) : undefined;
  if (shard !== undefined) return shard;
  throw new UsageError(`--shard must be auto, or I/N with I from 1 to N, such as 2/3; not '${text}'.`);
}
