import { mix } from './hash.js';

/** A seeded generator: Chris Doty-Humphrey's sfc32. Not for cryptography. */
export class Random {
  private a: number;
  private b: number;
  private c: number;
  private counter = 1;

  /** `seed` may be any safe integer. Different `stream`s of one seed are independent. */
  constructor(seed: number, stream = 0) {
    this.a = mix(mix(0x243f6a88, seed | 0), stream);
    this.b = mix(this.a, Math.floor(seed / 2 ** 32));
    this.c = mix(mix(this.b, stream), seed | 0);
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const sum = (((this.a + this.b) | 0) + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + sum) | 0;
    return sum;
  }

  /** In [0, 1). */
  fraction(): number {
    return (this.bits() >>> 0) / 2 ** 32;
  }

  /** An integer in [0, count). */
  below(count: number): number {
    if (count <= 2 ** 24) return (this.fraction() * count) | 0;
    return Math.floor((((this.bits() >>> 11) + this.fraction()) / 2 ** 21) * count) % count;
  }

  of<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}
