import { DelayBounding } from './delay-bounding.js';
import { DepthFirst } from './dfs.js';
import { Grouping } from './grouping.js';
import { PartialOrderSampling } from './pos.js';
import { Prioritization } from './prioritization.js';
import { Probabilistic } from './probabilistic.js';
import { RandomWalk } from './random.js';
import type { Strategy, StrategySetup } from './strategy.js';
import { UniformRandomWalk } from './urw.js';

/** Whether every enabled event gets its turn: `always`, `at-last` because a long iteration ends in a random walk, or `never`. */
export type Fairness = 'always' | 'at-last' | 'never';

const CATALOG = {
  random: [RandomWalk, 'always'],
  probabilistic: [Probabilistic, 'at-last'],
  prioritization: [Prioritization, 'never'],
  'fair-prioritization': [Prioritization, 'at-last'],
  'delay-bounding': [DelayBounding, 'never'],
  'fair-delay-bounding': [DelayBounding, 'at-last'],
  pos: [PartialOrderSampling, 'at-last'],
  urw: [UniformRandomWalk, 'at-last'],
  grouping: [Grouping, 'at-last'],
  dfs: [DepthFirst, 'never'],
} satisfies Record<string, [new (setup: StrategySetup) => Strategy, Fairness]>;

type SingleName = keyof typeof CATALOG;
export type StrategyName = SingleName | 'portfolio';
export const STRATEGY_NAMES = ['portfolio', ...Object.keys(CATALOG)] as StrategyName[];

/** These take turns. docs/performance.md has the measurements behind the mix. */
const PORTFOLIO: SingleName[] = [
  'pos',
  'urw',
  'fair-prioritization',
  'grouping',
  'random',
  'fair-prioritization',
  'urw',
  'probabilistic',
  'fair-prioritization',
  'fair-delay-bounding',
];

export interface Member {
  name: SingleName;
  strategy: Strategy;
  fairness: Fairness;
}

/** The strategies that take turns in a search. */
export function membersOf(name: StrategyName, setup: StrategySetup): Member[] {
  const made = new Map<SingleName, Member>();
  return (name === 'portfolio' ? PORTFOLIO : [name]).map((member) => {
    const [Kind, fairness] = CATALOG[member];
    if (!made.has(member)) made.set(member, { name: member, strategy: new Kind(setup), fairness });
    return made.get(member)!;
  });
}
