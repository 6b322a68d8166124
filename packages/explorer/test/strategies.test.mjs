import assert from 'node:assert/strict';
import { findAndReplay, importRewritten, pattern, search, searchInVain } from '../../../test/support/search.mjs';
import { STRATEGY_NAMES } from '../dist/index.js';

const programs = await importRewritten(new URL('programs/orders.mjs', import.meta.url));

async function ordersOf(tasks, steps, options, subject) {
  const orders = [];
  const report = await search(programs.sleepers(tasks, steps, orders), options, subject);
  return { report, orders, distinct: new Set(orders).size };
}

const switchesIn = (order) => order.match(/(.)\1*/g).length - 1;

describe('strategies', () => {
  for (const strategy of STRATEGY_NAMES) {
    it(`${strategy} starts in the natural order, repeats with its seed, and finds a race`, async () => {
      const [first, second] = [
        await ordersOf(3, 2, { strategy, iterations: 40 }),
        await ordersOf(3, 2, { strategy, iterations: 40 }),
      ];
      assert.equal(first.orders[0], 'abcabc');
      assert.deepEqual(first.orders, second.orders);
      assert.equal(first.report.distinctSchedules, first.distinct);
      assert.equal((await findAndReplay((await pattern('cache-aside')).buggy, { strategy })).kind, 'assertion');
    });

    it(`${strategy} never calls starvation a livelock`, async () => {
      const { steps, fairIterations } = await searchInVain(programs.spinsUntilTheOtherRuns, {
        strategy,
        iterations: 25,
      });
      // Nor does a starved iteration lengthen the next.
      if (fairIterations === 25) assert.ok(steps.max < 2000, `${steps.max} steps`);
    });
  }

  it('counts iterations as unfair under the strategies that are', async () => {
    for (const [strategy, fair] of [
      ['prioritization', 1],
      ['delay-bounding', 1],
      ['fair-prioritization', 10],
      ['portfolio', 10],
    ]) {
      assert.equal((await ordersOf(2, 2, { strategy, iterations: 10 })).report.fairIterations, fair, strategy);
    }
  });

  it('prioritization without change points runs whole tasks one after another', async () => {
    const { orders } = await ordersOf(3, 3, { strategy: 'prioritization', strategyValue: 0, iterations: 100 });
    assert.deepEqual([...new Set(orders.slice(1))].sort(), [
      'aaabbbccc',
      'aaacccbbb',
      'bbbaaaccc',
      'bbbcccaaa',
      'cccaaabbb',
      'cccbbbaaa',
    ]);
  });

  it('delay-bounding keeps to its bound', async () => {
    assert.equal((await ordersOf(2, 3, { strategy: 'delay-bounding', strategyValue: 0, iterations: 50 })).distinct, 1);
    const { orders } = await ordersOf(2, 3, { strategy: 'delay-bounding', strategyValue: 1, iterations: 200 });
    assert.deepEqual([...new Set(orders)].sort(), ['aaabbb', 'abaabb', 'ababab', 'ababba', 'abbbaa', 'bbbaaa'].sort());
  });

  it('probabilistic switches less as its value grows', async () => {
    const switches = async (strategyValue) => {
      const { orders } = await ordersOf(2, 6, { strategy: 'probabilistic', strategyValue, iterations: 200 });
      return orders.reduce((sum, order) => sum + switchesIn(order), 0);
    };
    assert.ok((await switches(1)) > 2 * (await switches(5)));
  });

  it('urw makes the interleavings about equally likely, which a random walk does not', async () => {
    const spread = async (strategy) => {
      const counts = new Map();
      for (const order of (await ordersOf(2, 4, { strategy, iterations: 14_000 })).orders)
        counts.set(order, (counts.get(order) ?? 0) + 1);
      return Math.max(...counts.values()) / Math.min(...counts.values());
    };
    assert.ok((await spread('urw')) < 2);
    assert.ok((await spread('random')) > 6);
  });

  it('the portfolio finds torn-pair on each of ten seeds', async () => {
    const { buggy } = await pattern('torn-pair');
    for (let seed = 1; seed <= 10; seed++)
      assert.equal((await search(buggy, { seed, iterations: 20_000, shrink: false })).status, 'failed');
  });
});

describe('dfs', () => {
  it('sees all 90 orders of three tasks with two sleeps, each once', async () => {
    const { report, distinct } = await ordersOf(3, 2, { strategy: 'dfs' });
    assert.deepEqual([report.iterations, distinct, report.exhausted], [90, 90, true]);
  });

  it('divides the tree among parts', async () => {
    const parts = [];
    for (const index of [0, 1, 2])
      parts.push(await ordersOf(3, 3, { strategy: 'dfs', iterations: 5000 }, { part: { index, count: 3 } }));
    assert.equal(new Set(parts.flatMap(({ orders }) => orders)).size, 1680);
    assert.ok(parts.every(({ report }) => report.exhausted && report.iterations < 1400));
  });

  it('is not exhausted after too few iterations, a cut, or a random value', async () => {
    assert.equal((await ordersOf(3, 2, { strategy: 'dfs', iterations: 89 })).report.exhausted, false);
    assert.equal((await ordersOf(3, 2, { strategy: 'dfs', maxSteps: 4 })).report.exhausted, false);
    const report = await searchInVain(programs.drawsARandomValue, { strategy: 'dfs' });
    assert.deepEqual([report.exhausted, report.iterations < 1000], [false, true]);
  });
});
