// How soon the default search finds each race that goes through real files or sockets.
import { readdirSync } from 'node:fs';
import { loadHeddle, median, printTable } from './support/measure.mjs';

const SEEDS = 21;
const folder = new URL('../../fixtures/corpus/io/', import.meta.url);

const search = await loadHeddle();
const rows = [];
for (const name of readdirSync(folder)) {
  const { buggy } = await import(new URL(name, folder));
  const counts = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { bugs } = await search(buggy, { seed, shrink: false });
    counts.push(bugs[0]?.iteration ?? Infinity);
  }
  rows.push([name.replace('.mjs', ''), median(counts), Math.max(...counts)]);
}
printTable(
  ['Case', `Median iterations to the first failure (${SEEDS} seeds)`, 'Most'],
  [...rows, ['Median of the cases', median(rows.map(([, count]) => count)), '']],
);
