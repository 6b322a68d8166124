import { type Candidates, type ChoiceKind, type Event, type Iteration, mix } from '../../../runtime/dist/index.js';
import type { Strategy, StrategySetup } from './strategy.js';

/** Lateness with more values than this is tried at its ends only. */
const MOST_LATENESS_VALUES = 8;
/** Workers and shards divide the tree among them at this depth. */
const SHARED_DEPTH = 6;

interface Branch {
  taken: number;
  count: number;
}

/** Depth-first search: every schedule once, the natural one first. */
export class DepthFirst implements Strategy {
  private readonly part: StrategySetup['part'];
  /** The decisions of the running iteration, and beyond `depth` those that it is to repeat from the last. */
  private path: Branch[] = [];
  private depth = 0;
  /** Some schedule has been left out, or cannot be reached again. */
  private incomplete = false;
  private lessons = 0;

  constructor({ part }: StrategySetup) {
    this.part = part;
  }

  begin(): void {
    this.depth = 0;
  }

  pick({ enabled, natural }: Candidates): Event {
    const taken = this.branch(enabled.length);
    return enabled[taken === 0 ? natural.slot : taken <= natural.slot ? taken - 1 : taken];
  }

  choose(kind: ChoiceKind, count: number): number {
    if (count === 1) return 0;
    if (kind !== 'lateness' || count <= MOST_LATENESS_VALUES) return this.branch(count);
    this.incomplete = true;
    return this.branch(2) * (count - 1);
  }

  end(iteration: Iteration): 'more' | 'exhausted' | 'incomplete' {
    const { path, part } = this;
    if (iteration.session.lessons !== this.lessons) {
      // What was learned about a stand-in changes the tree.
      this.lessons = iteration.session.lessons;
      this.path = [];
      return 'more';
    }
    const unenumerable = iteration.hitStepLimit || iteration.cutLeftovers || iteration.usedEntropy !== null;
    if (unenumerable || this.depth < path.length) this.incomplete = true;
    path.length = this.depth;
    if (path.length > SHARED_DEPTH && part.count > 1) {
      const subtree = path.slice(0, SHARED_DEPTH).reduce((hash, { taken }) => mix(hash, taken), 0);
      if ((subtree >>> 0) % part.count !== part.index) path.length = SHARED_DEPTH;
    }
    while (path.length > 0 && ++path[path.length - 1].taken === path[path.length - 1].count) path.pop();
    return path.length > 0 ? 'more' : this.incomplete ? 'incomplete' : 'exhausted';
  }

  private branch(count: number): number {
    const { path } = this;
    if (this.depth < path.length && path[this.depth].count !== count) {
      // The same decisions have led somewhere else: the test keeps state between iterations.
      this.incomplete = true;
      path.length = this.depth;
    }
    if (this.depth === path.length) path.push({ taken: 0, count });
    return path[this.depth++].taken;
  }
}
