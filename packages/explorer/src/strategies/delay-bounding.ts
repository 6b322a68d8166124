import type { Candidates, ChoiceKind, Event } from '../../../runtime/dist/index.js';
import { Ranked, RANKS } from './ranked.js';
import type { StrategySetup } from './strategy.js';

/**
 * Delay bounding (Emmi, Qadeer and Rakamarić, POPL 2011): the natural order, but for up to N delays. A delayed event
 * goes behind all others; holding back a stand-in, or making a step late, is a delay too. The paper enumerates the
 * places for the delays. Here they are drawn, so that a bounded search is spread over the whole test.
 */
export class DelayBounding extends Ranked {
  private readonly mostDelays: number;
  private delays: number[] = [];
  private decisions = 0;
  private spent = 0;
  /** Stand-ins that were just held back, and whose events are yet to be seen. */
  private held = false;

  constructor(setup: StrategySetup) {
    super(setup);
    this.mostDelays = setup.value ?? 3;
  }

  override begin(): void {
    super.begin();
    const count = Math.min(this.mostDelays, 1 + this.random.below(this.mostDelays));
    // Delays make decisions of their own, so the natural order's count is not the whole range.
    this.delays = this.positions(count, this.history.decisions + count - 1);
    this.decisions = this.spent = 0;
    this.held = false;
  }

  override pick(candidates: Candidates): Event {
    if (this.held) {
      for (const event of candidates.fresh) if (event.site?.isStandIn) event.priority ||= ++this.spent;
      this.held = false;
    }
    const first = super.pick(candidates);
    let event = candidates.natural.priority === 0 ? candidates.natural : first;
    for (let delays = this.delaysHere(); delays > 0; delays--) {
      event.priority = ++this.spent;
      event = this.pickAgain(candidates);
    }
    return event;
  }

  override choose(kind: ChoiceKind, count: number, key?: number, step?: number, probability?: number): number {
    const delays = kind === 'start' || kind === 'result' || kind === 'lateness';
    if (count === 1 || !delays) return super.choose(kind, count, key, step, probability);
    if (this.delaysHere() === 0) return 0;
    if (kind !== 'lateness') this.held = true;
    return count - 1;
  }

  protected rankOf(event: Event): number {
    return event.priority === 0 ? Math.min(event.due, RANKS) : RANKS + event.priority;
  }

  private delaysHere(): number {
    const { delays } = this;
    let count = 0;
    for (; delays.length > 0 && delays[delays.length - 1] === this.decisions; delays.pop()) count++;
    this.decisions++;
    return count;
  }
}
