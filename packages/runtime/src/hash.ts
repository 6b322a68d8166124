/** Folds `value` into the 32-bit hash `hash`. Order matters. */
export function mix(hash: number, value: number): number {
  const folded = Math.imul(hash ^ Math.imul(value + 1, 0x9e3779b1), 0x85ebca6b);
  const spread = Math.imul(folded ^ (folded >>> 15), 0xc2b2ae35);
  return spread ^ (spread >>> 16);
}
