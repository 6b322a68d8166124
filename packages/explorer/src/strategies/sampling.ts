import type { Candidates, ChoiceKind, Event, Random } from '../../../runtime/dist/index.js';
import type { History, Strategy, StrategySetup } from './strategy.js';

/** How likely a stand-in is to take effect late, and to answer late. The first four delay every call. */
const DELAY_RATES = [
  [0, 1],
  [1, 0],
  [0, 1],
  [1, 1],
  [0.5, 0.5],
  [0.5, 0.5],
  [0.25, 0.75],
  [0.15, 0.15],
];
const LATENESS_RATES = [0, 0, 0.1, 0.5, 1];
const EDGE_RATES = [0, 0.125, 0.125, 0.5];
const FAULT_RATES = [0.003, 0.02, 0.1, 0.1, 0.3, 0.5];
const VARIATION_RATES = [0, 0.1, 0.5];

/**
 * The base of the strategies that sample: they differ in `pick`, and share how choices are made.
 * Each iteration draws its own rates (swarm testing; Groce et al., ISSTA 2012), because a bug may need nearly all
 * stand-ins to be slow, or nearly none, and one fixed rate makes both exponentially rare.
 */
export abstract class Sampling implements Strategy {
  protected readonly random: Random;
  protected readonly history: History;
  /** Digits of this number select the iteration's rates. */
  private rates = 0;

  constructor({ random, history }: StrategySetup) {
    this.random = random;
    this.history = history;
  }

  abstract pick(candidates: Candidates, step: number): Event;

  begin(): void {
    this.rates = this.random.bits() >>> 2;
  }

  /** Makes every stand-in of this iteration a step of its own, and returns how many steps: 1 or 2. */
  protected delayEveryCall(): number {
    this.rates &= ~4;
    return (this.rates & 3) === 3 ? 2 : 1;
  }

  choose(kind: ChoiceKind, count: number, _key?: number, _step?: number, probability?: number): number {
    if (count === 1) return 0;
    const { random, rates } = this;
    switch (kind) {
      case 'start':
      case 'result':
        return Number(random.fraction() < DELAY_RATES[rates & 7][kind === 'start' ? 0 : 1]);
      case 'lateness':
        if (!this.happens(LATENESS_RATES, rates >> 3)) return 0;
        return random.below(2) === 0 ? count - 1 : random.below(count);
      case 'random':
        return this.happens(EDGE_RATES, rates >> 9) ? 1 + random.below(2) : 0;
      case 'fault':
        return this.happens(FAULT_RATES, rates >> 15) ? 1 + random.below(count - 1) : 0;
      case 'variation':
        return this.happens(VARIATION_RATES, rates >> 21) ? 1 + random.below(count - 1) : 0;
      case 'input':
      case 'value':
        // What the user calls rare has to be tried too, so one iteration in eight tosses a fair coin instead.
        if (probability !== undefined && rates >> 27 !== 0) return Number(random.fraction() < probability);
        // In a wide range, a uniform draw would all but never hit an end, which is where bugs are.
        return count > 8 && random.below(4) === 0 ? random.below(2) * (count - 1) : random.below(count);
    }
  }

  private happens(rates: number[], selector: number): boolean {
    return this.random.fraction() < rates[selector % rates.length];
  }
}
