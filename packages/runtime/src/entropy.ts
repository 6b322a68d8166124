import { current } from './current.js';
import { mix } from './hash.js';
import type { Iteration } from './iteration.js';
import { Random } from './random.js';

/** An edge is this share of the range. Were it narrower, random ids would collide far more often than they really do. */
const EDGE = 1 / 128;

/** The random values of one iteration. They follow from its seed; the schedule only decides which lie at an edge. */
export class Entropy {
  private readonly stream: Random;

  constructor(private readonly iteration: Iteration) {
    this.stream = new Random(iteration.settings.entropy);
  }

  /** In [0, 1). `api` names the caller in the story. */
  fraction(api: string): number {
    const { iteration } = this;
    const edge = iteration.choose('random', 3);
    // The high bits depend on who asks, so a value survives a reordering of other tasks. The low bits keep values distinct.
    const high = mix(iteration.settings.entropy | 0, current.activity.nextKey()) >>> 6;
    const uniform = (high + (this.stream.bits() >>> 5) / 2 ** 27) / 2 ** 26;
    const value = edge === 0 ? uniform : edge === 1 ? uniform * EDGE : 1 - EDGE + uniform * (EDGE - Number.EPSILON);
    iteration.recorder?.random(api, value, edge);
    return value;
  }

  fill(bytes: Uint8Array): void {
    for (let index = 0; index < bytes.length; index++) bytes[index] = this.stream.bits();
  }
}
