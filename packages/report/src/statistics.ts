import type { TestReport } from './data.js';
import { count, duration, number, percent } from './phrases.js';

/** Below this many iterations, the share of new schedules says little. */
const ENOUGH_TO_JUDGE = 20;
/** The share is a moving average, which never quite reaches 0. */
const DRIED_UP = 0.005;

/** How much was explored, a sentence each. */
export function statistics(test: TestReport): string[] {
  const { iterations, fairIterations, buggyIterations, steps, stepLimitHits, leftoverCuts } = test;
  if (iterations === 0) return [];
  if (test.strategy === 'replay') return [`Replayed ${count(steps.max, 'step')} from the trace.`];
  const origin = `Strategy ${test.strategy}, seed ${test.seed}.`;
  // A search that was killed leaves only the count from its last progress message.
  if (fairIterations === 0 && steps.max === 0) return [`At least ${count(iterations, 'iteration')}.`, origin];
  const fairness = `${number(fairIterations)} fair, ${number(iterations - fairIterations)} unfair`;
  const failed =
    buggyIterations > 0
      ? `${number(buggyIterations)} failed (${percent(buggyIterations / iterations)})`
      : 'none failed';
  const limit = stepLimitHits > 0 ? `hit in ${count(stepLimitHits, 'iteration')}` : 'never hit';
  return [
    `${count(iterations, 'iteration')} (${fairness}) in ${duration(test.seconds)}; ${failed}.`,
    `${test.distinctEstimated ? 'About ' : ''}${count(test.distinctSchedules, 'distinct schedule')}${outlook(test)}.`,
    `Steps: min ${number(steps.min)}, mean ${steps.mean < 100 ? Number(steps.mean.toFixed(1)) : number(steps.mean)}, max ${number(steps.max)}; step limit ${limit}.`,
    ...(leftoverCuts > 0 ? [`${count(leftoverCuts, 'iteration')} ended with work still running.`] : []),
    origin,
  ];
}

function outlook({ exhausted, status, iterations, novelty }: TestReport): string {
  if (exhausted) return ': every schedule was run';
  if (status !== 'passed' || iterations < ENOUGH_TO_JUDGE) return '';
  if (novelty < DRIED_UP) return '; new ones had stopped turning up';
  return `; new ones were still turning up (${percent(novelty)} of the latest)`;
}
