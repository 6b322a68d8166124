const MOST_SLOTS = 2 ** 20;
const SKETCH_SIZE = 1024;
/** Novelty is an average over about this many of the latest iterations. */
const NOVELTY_WINDOW = 100;

/**
 * Counts distinct schedules in bounded memory (8 MB). The count is exact up to half a million. Beyond that only the
 * fingerprints below a threshold are kept, and the count is scaled up: Wegman's adaptive sampling.
 */
export class DistinctCounter {
  /** The share of the latest schedules that were new. */
  novelty = 0;
  /** An open-addressed set. 0 marks a free slot, so it holds each fingerprint plus 1. */
  private slots = new Float64Array(256);
  private size = 0;
  private threshold = 1;
  private sampled = 0;

  /** `fingerprint` is in [0, 1). */
  add(fingerprint: number): void {
    if (fingerprint >= this.threshold) return;
    const isNew = this.insert(fingerprint + 1);
    this.novelty += (Number(isNew) - this.novelty) / Math.min(++this.sampled, NOVELTY_WINDOW);
    if (2 * this.size > this.slots.length) this.makeRoom();
  }

  get count(): number {
    return Math.round(this.size / this.threshold);
  }

  get estimated(): boolean {
    return this.threshold < 1;
  }

  /** The smallest fingerprints, from which the count of a union can be worked out; see `TestReport.scheduleSketch`. */
  sketch(): string {
    const hashes = Uint32Array.from(
      this.slots.filter((slot) => slot !== 0),
      (slot) => (slot - 1) * 2 ** 32,
    ).sort();
    const smallest = Uint32Array.from(new Set(hashes.subarray(0, SKETCH_SIZE)));
    return Buffer.from(smallest.buffer).toString('base64');
  }

  private insert(value: number): boolean {
    const { slots } = this;
    const mask = slots.length - 1;
    let index = Math.floor(((value - 1) / this.threshold) * slots.length);
    for (; slots[index] !== 0; index = (index + 1) & mask) if (slots[index] === value) return false;
    slots[index] = value;
    this.size++;
    return true;
  }

  private makeRoom(): void {
    const old = this.slots;
    if (old.length === MOST_SLOTS) this.threshold /= 2;
    this.slots = new Float64Array(Math.min(4 * old.length, MOST_SLOTS));
    this.size = 0;
    for (const value of old) if (value !== 0 && value - 1 < this.threshold) this.insert(value);
  }
}
