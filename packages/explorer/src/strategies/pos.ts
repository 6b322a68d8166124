import type { Event } from '../../../runtime/dist/index.js';
import { Ranked } from './ranked.js';

/**
 * Partial-order sampling (Yuan, Yang and Gu, CAV 2018): each event draws a priority, and the best one runs. An event
 * that loses keeps its draw, so being overtaken k times has a chance of 1 in k, where a random walk has 1 in 2^k.
 * The paper draws again for events that conflict with the one that ran. Heddle cannot see what a step touches, and does not.
 */
export class PartialOrderSampling extends Ranked {
  protected rankOf(event: Event): number {
    return (event.priority ||= this.randomRank());
  }
}
