// How soon each sample's bug is found, and what the worst history of each largest size costs the linearizability checker.
import { findViolation } from '../../packages/explorer/dist/linearizability/checker.js';
import { perform } from '../../packages/explorer/dist/linearizability/history.js';
import { loadHeddle, median, printTable, whole } from './support/measure.mjs';

const SEEDS = [1, 2, 3, 4, 5];

/** Each call overlaps two of every other caller, every order fits, and a last read then refutes it. */
function worstHistory(callers, calls) {
  const write = { operation: 'write', args: [], result: { threw: false, value: undefined }, uncertain: false };
  const writes = Array.from({ length: callers * calls }, (_, index) => {
    const [caller, round] = [index % callers, Math.floor(index / callers)];
    // The callers are staggered, so no moment is free of calls.
    const start = round + caller / callers;
    return { ...write, caller, start, end: start + 1 - 0.5 / callers };
  });
  const result = { threw: false, value: -1 };
  return [...writes, { ...write, operation: 'read', caller: 0, start: 100, end: 101, result }];
}

const rows = [];
for (const [callers, calls] of [
  [3, 3],
  [2, 9],
  [3, 4],
  [4, 2],
  [8, 1],
]) {
  let models = 0;
  const started = performance.now();
  await findViolation(worstHistory(callers, calls), async () => {
    models++;
    return (call) => perform({ write() {}, read: () => 0 }, call);
  });
  rows.push([`${callers} × ${calls}`, whole(models), whole(performance.now() - started)]);
}
printTable(['Callers × calls', 'Orders tried', 'ms to refute'], rows);

const search = await loadHeddle();
const found = [];
for (const name of ['etag-updates', 'coffee-machine', 'linearizable-cache']) {
  const { buggy, fixed } = await import(`../../fixtures/samples/${name}/test.ts`);
  const iterations = [];
  for (const seed of SEEDS) {
    const { bugs } = await search(buggy, { seed, iterations: 10_000, shrink: false });
    iterations.push(bugs[0]?.iteration ?? Infinity);
  }
  const { seconds, status } = await search(fixed, { seed: 1, iterations: 10_000 });
  found.push([name, whole(median(iterations)), whole(Math.max(...iterations)), status, whole(10_000 / seconds)]);
}
console.log();
printTable(['Sample', 'Iterations to the bug, median', 'At most', 'Fixed', 'Iterations a second, fixed'], found);
