// How well each strategy finds each bug of the corpus, and how far failing schedules shrink.
import { readdirSync } from 'node:fs';
import { STRATEGY_NAMES } from '../../packages/explorer/dist/index.js';
import { loadHeddle, median, printTable, whole } from './support/measure.mjs';

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
/** For the share that fails, and for the first failure. Real I/O makes an iteration far dearer. */
const BUDGETS = { patterns: [200, 2000], libraries: [100, 1000], io: [10, 100] };
/** So that an iteration that never ends is as cheap as the rest. No passing iteration comes near it. */
const LIMIT = { maxSteps: 1000, failOnMaxSteps: true };

const search = await loadHeddle();
const strategies = STRATEGY_NAMES.filter((name) => !STRATEGY_NAMES.includes(`fair-${name}`));
const corpus = new URL('../../fixtures/corpus/', import.meta.url);
const shares = [];
const firsts = [];
const departures = [];

async function overSeeds(test, options, seeds = SEEDS) {
  const reports = [];
  for (const seed of seeds) reports.push(await search(test, { ...LIMIT, ...options, seed }));
  return reports;
}

for (const [folder, [sample, patience]] of Object.entries(BUDGETS)) {
  for (const file of readdirSync(new URL(folder, corpus))) {
    const { buggy } = await import(new URL(`${folder}/${file}`, corpus));
    const share = [file.replace('.mjs', '')];
    const first = [...share];
    for (const strategy of strategies) {
      const sampled = await overSeeds(buggy, { strategy, shrink: false, iterations: sample, explore: true });
      const total = (field) => sampled.reduce((sum, report) => sum + report[field], 0);
      share.push(((100 * total('buggyIterations')) / total('iterations')).toFixed(1));

      const missed = SEEDS.filter((_, index) => sampled[index].bugs.length === 0);
      const longer = await overSeeds(buggy, { strategy, shrink: false, iterations: patience }, missed);
      const found = [...sampled.filter(({ bugs }) => bugs.length > 0), ...longer];
      const middle = median(found.map(({ bugs }) => bugs[0]?.iteration ?? Infinity));
      first.push(middle === Infinity ? `>${whole(patience)}` : whole(middle));
    }
    const shrunk = await overSeeds(buggy, { iterations: 20_000 }, SEEDS.slice(0, 3));
    departures.push(median(shrunk.map(({ bugs }) => bugs[0].departures)));
    shares.push(share);
    firsts.push([...first, departures.at(-1)]);
  }
}

console.log('Per cent of iterations that fail:\n');
printTable(['Case', ...strategies], shares);
console.log('\nMedian iterations to the first failure, and departures after shrinking:\n');
printTable(['Case', ...strategies, 'Departures'], firsts);
console.log(`\nMedian departures over the corpus: ${median(departures)}`);
