import type { Candidates, Event } from '../../../runtime/dist/index.js';
import { Ranked, RANKS } from './ranked.js';
import type { StrategySetup } from './strategy.js';

/**
 * PCT (Burckhardt et al., ASPLOS 2010): tasks get random priorities and the best one runs, but at a few random points
 * the running task drops below all others. The paper fixes the number of those points. Here each iteration draws it,
 * from zero up to N, since any point too many can spoil a bug that needs one task to stay behind throughout.
 */
export class Prioritization extends Ranked {
  private readonly mostChanges: number;
  private changes: number[] = [];
  private picks = 0;
  private lowest = RANKS;
  /** The most picks in one iteration so far, for each number of steps that a stand-in takes. */
  private readonly lengths = [0, 0, 0];
  private stepsPerCall = 0;

  constructor(setup: StrategySetup) {
    super(setup);
    this.mostChanges = setup.value ?? 3;
  }

  override begin(): void {
    super.begin();
    const { lengths, history } = this;
    // An iteration that did not end says nothing about the test's length.
    lengths[this.stepsPerCall] = Math.min(history.picks, Math.max(lengths[this.stepsPerCall], this.picks));
    // Priorities decide who runs ahead. A call that answered at once would take that decision from them.
    this.stepsPerCall = this.delayEveryCall();
    this.changes = this.positions(this.random.below(this.mostChanges + 1), lengths[this.stepsPerCall] || history.picks);
    this.picks = 0;
    this.lowest = RANKS;
  }

  override pick(candidates: Candidates): Event {
    const { changes } = this;
    let event = super.pick(candidates);
    for (; changes.length > 0 && changes[changes.length - 1] === this.picks; changes.pop()) {
      event.task.priority = ++this.lowest;
      event = this.pickAgain(candidates);
    }
    this.picks++;
    return event;
  }

  protected rankOf({ task }: Event): number {
    return (task.priority ||= this.randomRank());
  }
}
